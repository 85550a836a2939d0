package config

import _ "embed"

// JSONSchema describes the tsferry section, which is also the content of a
// settings file. The tests generate it from [Settings].
//
//go:embed settings.schema.json
var JSONSchema string
