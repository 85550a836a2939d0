package provider

import (
	"fmt"
	"strings"
)

// Version is a TypeScript release.
type Version struct {
	Major, Minor, Patch int
	Text                string // as its package spells it, with any pre-release suffix
}

// ParseVersion reads a version such as "5.9.3" or "7.0.0-dev.20260707".
func ParseVersion(text string) (Version, error) {
	v := Version{Text: text}
	if _, err := fmt.Fscanf(strings.NewReader(text), "%d.%d.%d", &v.Major, &v.Minor, &v.Patch); err != nil {
		return Version{}, fmt.Errorf("%q is not a version", text)
	}
	return v, nil
}

// AtLeast reports whether v is major.minor or later.
func (v Version) AtLeast(major, minor int) bool {
	return v.Major > major || v.Major == major && v.Minor >= minor
}

func (v Version) String() string {
	if v.Text != "" {
		return v.Text
	}
	return fmt.Sprintf("%d.%d.%d", v.Major, v.Minor, v.Patch)
}
