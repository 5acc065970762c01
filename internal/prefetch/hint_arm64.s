#include "textflag.h"

// func hint(spans *span, count uint)
TEXT ·hint(SB), NOSPLIT, $0-16
	MOVD spans+0(FP), R2
	MOVD count+8(FP), R3

span:
	LDP.P 16(R2), (R0, R1)
	ADD   R0, R1
	AND   $-64, R0

line:
	PRFM (R0), PLDL1KEEP
	ADD  $64, R0
	CMP  R1, R0
	BLO  line

	SUB  $1, R3
	CBNZ R3, span
	RET
