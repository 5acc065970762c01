#include "textflag.h"

// func hint(spans *span, count uint)
TEXT ·hint(SB), NOSPLIT, $0-16
	MOVQ spans+0(FP), SI
	MOVQ count+8(FP), CX

span:
	MOVQ (SI), AX
	MOVQ 8(SI), BX
	ADDQ AX, BX
	ANDQ $-64, AX

line:
	PREFETCHT0 (AX)
	ADDQ       $64, AX
	CMPQ       AX, BX
	JB         line

	ADDQ $16, SI
	DECQ CX
	JNZ  span
	RET
