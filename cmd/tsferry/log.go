package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/rs/zerolog"
)

var logLevel, logFile string

// The numbers are typescript-language-server's.
var logLevels = map[string]zerolog.Level{
	"1": zerolog.ErrorLevel, "2": zerolog.WarnLevel, "3": zerolog.InfoLevel, "4": zerolog.DebugLevel,
	"off": zerolog.Disabled, "error": zerolog.ErrorLevel, "warn": zerolog.WarnLevel, "warning": zerolog.WarnLevel,
	"info": zerolog.InfoLevel, "log": zerolog.DebugLevel, "debug": zerolog.DebugLevel, "trace": zerolog.TraceLevel,
}

func init() {
	root.PersistentFlags().StringVar(&logLevel, "log-level", "", "error, warn, info, debug or 1 to 4 (default warn)")
	root.PersistentFlags().StringVar(&logFile, "log-file", "", "append the log to this file in place of standard error")
}

func newLogger() (zerolog.Logger, io.Writer, error) {
	level, known := logLevels[strings.ToLower(cmp.Or(logLevel, "warn"))]
	if !known {
		return zerolog.Nop(), nil, fmt.Errorf("--log-level must be error, warn, info, debug or 1 to 4, not %q", logLevel)
	}
	// ts-bridge's variable. Other programs read it too, so a value that is not a plain level is not ours.
	if inherited, ours := logLevels[strings.ToLower(strings.TrimPrefix(os.Getenv("RUST_LOG"), "ts_bridge="))]; ours && logLevel == "" {
		level = inherited
	}
	var out io.Writer = os.Stderr
	if logFile != "" {
		file, err := os.OpenFile(logFile, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
		if err != nil {
			return zerolog.Nop(), nil, fmt.Errorf("--log-file: %w", err)
		}
		out = file
	}
	return zerolog.New(out).Level(level).With().Timestamp().Logger(), out, nil
}
