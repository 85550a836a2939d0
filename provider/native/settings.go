package native

import (
	"maps"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/rpc"
	"github.com/tsferry/tsferry/internal/text"
)

// section is the process's "js/ts" settings, as far as we set them.
type section struct {
	// ByName takes tsserver's preferences and format options under their own names.
	ByName map[string]any `json:"unstable"`

	Suggest struct {
		JSDoc          toggle `json:"jsdoc"`
		CompleteJSDocs bool   `json:"completeJSDocs"`
	} `json:"suggest"`
	ReferenceLenses struct {
		Enabled        bool `json:"enabled"`
		OnAllFunctions bool `json:"showOnAllFunctions"`
	} `json:"referencesCodeLens"`
	ImplementationLenses struct {
		Enabled            bool `json:"enabled"`
		OnInterfaceMethods bool `json:"showOnInterfaceMethods"`
		OnAllClassMethods  bool `json:"showOnAllClassMethods"`
	} `json:"implementationsCodeLens"`

	// The front end hides and regrades diagnostics. Were these two to differ
	// between editors, each switch would have the process ask for a recheck.
	Validate              toggle `json:"validate"`
	StyleChecksAsWarnings bool   `json:"reportStyleChecksAsWarnings"`

	DisableTypeAcquisition bool `json:"disableAutomaticTypeAcquisition"`
	Server                 struct {
		TypeAcquisition toggle `json:"automaticTypeAcquisition"`
	} `json:"tsserver"`
}

type toggle struct {
	Enabled bool `json:"enabled"`
}

// style is all that the process's settings follow from. It has one set for both languages.
type style struct {
	settings *config.Settings
	language *config.Language
	tabSize  int
	tabs     bool
}

// styleFor takes a nil document for any TypeScript file.
func styleFor(view *engine.View, document *text.Document) style {
	if document == nil {
		document = view.NewDocument("", "")
	}
	indentation := view.IndentationOf(document)
	return style{view.Settings, view.Language(document), indentation.TabSize, !*indentation.InsertSpaces}
}

// preferences is equal, byte for byte, for styles that mean the same to the process.
func (st style) preferences() jsontext.Value {
	language := st.language
	s := section{Validate: toggle{true}}
	s.ByName = map[string]any{"tabSize": st.tabSize, "indentSize": st.tabSize, "convertTabsToSpaces": !st.tabs}
	maps.Copy(s.ByName, language.Preferences)
	maps.Copy(s.ByName, language.Format)
	s.ByName["disableSuggestions"] = false
	// An untrusted project may set preferences, but not turn downloads back on through them.
	for _, name := range []string{"disableAutomaticTypeAcquisition", "automaticTypeAcquisitionEnabled", "tsserver"} {
		delete(s.ByName, name)
	}
	s.DisableTypeAcquisition = st.settings.TSServer.DisableAutomaticTypeAcquisition
	s.Server.TypeAcquisition.Enabled = !s.DisableTypeAcquisition

	s.Suggest.JSDoc.Enabled, s.Suggest.CompleteJSDocs = language.CompleteJSDocs, language.CompleteJSDocs
	lens := language.CodeLens
	s.ReferenceLenses.Enabled, s.ReferenceLenses.OnAllFunctions = lens.References, lens.OnAllFunctions
	s.ImplementationLenses.Enabled = lens.Implementations
	s.ImplementationLenses.OnInterfaceMethods, s.ImplementationLenses.OnAllClassMethods = lens.OnInterfaceMethods, lens.OnAllClassMethods

	encoded, _ := json.Marshal(s, json.Deterministic(true), rpc.Lenient) // It all came from JSON or YAML.
	return encoded
}
