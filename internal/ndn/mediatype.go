package ndn

const (
	// typeMediaType is in the range of MetaInfo that is left to applications, and
	// is not critical, so stock software skips it.
	typeMediaType = 200
	// MaxMediaTypeSize bounds an object's media type, so that a full head fits a packet.
	MaxMediaTypeSize = 128
)

// MediaType is what a Data packet says its object is, such as text/html, or nil.
// It is looked up on each call, as forwarding has no use for it.
func (m *Message) MediaType() []byte {
	return findElement(findElement(findElement(m.Wire, TypeData), TypeMetaInfo), typeMediaType)
}

// findElement returns the value of the first element of a type, or nil.
func findElement(b []byte, wanted uint64) []byte {
	for {
		typ, value, rest, ok := readElement(b)
		if !ok {
			return nil
		}
		if typ == wanted {
			return value
		}
		b = rest
	}
}

// addMediaType extends the MetaInfo that runs from start to the end of dst, or makes one there.
func addMediaType(dst []byte, start int, mediaType string) []byte {
	if mediaType == "" {
		return dst
	}
	dst = append(dst[:start], findElement(dst[start:], TypeMetaInfo)...)
	return enclose(AppendElement(dst, typeMediaType, []byte(mediaType)), start, TypeMetaInfo)
}
