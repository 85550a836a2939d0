package text

import (
	"bytes"
	"fmt"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

const maxFileSize = 64 << 20

// ReadFile reads and decodes a source file. It refuses devices, folders and huge files.
func ReadFile(path string) (string, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return "", err
	case !info.Mode().IsRegular():
		return "", fmt.Errorf("%s is not a regular file", path)
	case info.Size() > maxFileSize:
		return "", fmt.Errorf("%s has %d bytes, over the limit of %d MiB", path, info.Size(), maxFileSize>>20)
	}
	data, err := os.ReadFile(path)
	return Decode(data), err
}

// Decode reads a file's bytes as TypeScript does: UTF-16 if a byte-order mark
// says so, else UTF-8 with U+FFFD for what is invalid. The mark is dropped.
func Decode(data []byte) string {
	encoding := unicode.UTF8
	if bytes.HasPrefix(data, []byte{0xFF, 0xFE}) || bytes.HasPrefix(data, []byte{0xFE, 0xFF}) {
		encoding = unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM)
	} else if data = bytes.TrimPrefix(data, []byte("\uFEFF")); utf8.Valid(data) {
		return string(data)
	}
	decoded, _ := encoding.NewDecoder().Bytes(data) // These decoders substitute; they do not fail.
	return string(decoded)
}
