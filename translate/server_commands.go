package translate

import (
	"errors"
	"fmt"
	"path"
	"path/filepath"

	"github.com/go-json-experiment/json/jsontext"
	lsp "go.lsp.dev/protocol"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/text"
	"github.com/tsferry/tsferry/tsserver"
)

func goToProjectConfig(c *call) (any, error) {
	if err := c.fileArgument(0, "uri"); err != nil {
		return nil, err
	}
	info, err := ask[tsserver.ProjectInfo](c, "projectInfo", tsserver.ProjectInfoArgs{File: c.Document.Path})
	switch {
	case err != nil:
	case path.Ext(info.ConfigFileName) == ".json":
		c.showFile("The project's configuration", info.ConfigFileName)
	default:
		c.Editor.Show(lsp.MessageTypeInfo, fmt.Sprintf("No tsconfig.json or jsconfig.json includes %s.", c.Document.URI))
	}
	return nil, err
}

func openServerLog(c *call) (any, error) {
	log := c.engine.pair.LogFile()
	if log == "" {
		return nil, errors.New("tsserver writes no log; turn it on with the setting tsserver.log_verbosity")
	}
	// The log exists only once tsserver has started.
	_, err := ask[jsontext.Value](c, "status", nil)
	if err == nil {
		c.showFile("The log of tsserver", log)
	}
	return nil, err
}

// showFile names the file to an editor that cannot be told to open it.
func (c *call) showFile(what, name string) {
	if !c.View.Client.ShowDocument {
		c.Editor.Show(lsp.MessageTypeInfo, what+" is "+name)
		return
	}
	c.tellEditor("window/showDocument", struct {
		URI       string `json:"uri"`
		TakeFocus bool   `json:"takeFocus"`
	}{c.View.URI(text.CleanPath(name)), true})
}

func reloadProjects(c *call) (any, error) {
	_, err := ask[jsontext.Value](c, "reloadProjects", nil)
	return nil, err
}

type saveToParams struct {
	Target string `json:"tmpfile"`
}

// saveTo writes tsserver's copy of a document, to compare it with the editor's.
func saveTo(c *call, params saveToParams) (any, error) {
	if !filepath.IsAbs(params.Target) {
		return nil, engine.InvalidParams("%s needs an absolute path in tmpfile", c.Method)
	}
	_, err := ask[jsontext.Value](c, "saveto", struct {
		tsserver.FileArgs
		saveToParams
	}{c.file(), params})
	return nil, err
}
