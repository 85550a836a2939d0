package translate

import (
	"cmp"
	"fmt"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/engine"
)

func (c *call) badArgument(index int, name, format string, args ...any) error {
	return engine.InvalidParams("%s: argument %d (%s): %s", c.Command, index+1, name, fmt.Sprintf(format, args...))
}

// fileArgument checks the argument from which the front end has taken c.Document.
func (c *call) fileArgument(index int, name string) error {
	var given jsontext.Value
	if err := c.Argument(index, name, &given); err != nil {
		return err
	}
	if fault := c.documentFault(given); fault != "" {
		return c.badArgument(index, name, "%s", fault)
	}
	return nil
}

// documentFault says why TypeScript cannot work on what the request names, or gives "".
func (c *call) documentFault(given jsontext.Value) string {
	switch {
	case c.Document == nil:
		return fmt.Sprintf("%.300s is not the URI or absolute path of a file that is open or can be read", given)
	case !engine.Serves(c.View.Settings, c.Document):
		return c.Document.URI + " is not a TypeScript or JavaScript file"
	}
	return ""
}

// siteArgument reads [{textDocument, position}].
func (c *call) siteArgument() (site renameSite, err error) {
	const name = "{textDocument, position}"
	if err = cmp.Or(c.Argument(0, name, &site), c.fileArgument(0, "textDocument")); err == nil && site.Position == nil {
		err = c.badArgument(0, name, "position is missing")
	}
	return site, err
}
