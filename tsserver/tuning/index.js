// A tsserver plugin that puts off or leaves out work whose result nobody would see.
// Each part does nothing where tsserver lacks the member that it relies on.
"use strict";

const { compactNodes } = require("./compact_nodes.js");
const { narrowCompletions } = require("./completions.js");
const { overriding } = require("./overriding.js");

// tsserver checks the region around an edit first only from 500 lines on, though it pays far sooner.
function checkRegionsSooner(session) {
  if ("regionDiagLineCountThreshold" in session) session.regionDiagLineCountThreshold = 100;
}

// A project's first load also parses its dependencies, for auto-imports alone. They load when first needed instead.
function postponeDependencies(project) {
  if (project.projectProgramVersion !== 0) return;
  project.updateGraph = () => {
    delete project.updateGraph;
    return overriding(project, "getPackageJsonAutoImportProvider", () => undefined, () => project.updateGraph());
  };
}

module.exports = ({ typescript }) => ({
  create({ session, project, languageService, config }) {
    if (session) {
      checkRegionsSooner(session);
      postponeDependencies(project);
      narrowCompletions(session, config.name);
    }
    compactNodes(typescript);
    return languageService;
  },
});
