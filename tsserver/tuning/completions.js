// Most of a completion's time goes into describing thousands of names that are never shown. A completionInfo whose
// arguments hold `narrow: {typed, imports}` leaves out the names in scope that cannot match the typed word, and all
// but the best auto-imports. Its answer has `narrowed: {moreImports}`.
"use strict";

const { overriding } = require("./overriding.js");

const tuned = new WeakSet();

exports.narrowCompletions = (session, ownName) => {
  const execute = session.handlers?.get("completionInfo");
  if (tuned.has(session) || !execute || !session.getFileAndProject) return;
  tuned.add(session);
  session.handlers.set("completionInfo", (request) => {
    const project = request.arguments?.narrow && session.getFileAndProject(request.arguments).project;
    // Another plugin may rename entries, as Vue's does, or look at the names in scope for ends of its own.
    const isAlone = project?.plugins?.every(({ name }) => name === ownName);
    return isAlone ? executeNarrowed(project, request.arguments.narrow, () => execute(request)) : execute(request);
  });
};

function executeNarrowed(project, { typed, imports }, execute) {
  const narrowing = { typed, imports, pattern: patternFor(typed), moreImports: false };
  const checker = project.getLanguageService().getProgram()?.getTypeChecker();
  const fitting = (all, ...where) => all(...where).filter((symbol) => narrowing.pattern.test(symbol.name));
  const result = overriding(checker, "getSymbolsInScope", fitting, () =>
    overriding(project.getCachedExportInfoMap?.(), "search", searchBest.bind(null, narrowing), execute),
  );
  if (result.response) result.response.narrowed = { moreImports: narrowing.moreImports };
  return result;
}

// patternFor accepts at least what complete.FitOf does, for a word of ASCII. Other names are left to FitOf.
function patternFor(typed) {
  if (typed === "") return /(?:)/;
  const [first, ...rest] = [...typed].map((letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`);
  const start = `(?:(?:^|[^A-Za-z0-9])${first}|[a-z][${typed[0].toUpperCase()}])`;
  // Each gap stops at the next wanted letter, so that no name makes the search backtrack.
  return new RegExp(`${start}${rest.map((letter) => `[^${letter.slice(1)}*${letter}`).join("")}|[^\\x00-\\x7f]`);
}

// rank follows the order of complete.Fit.
function rank(name, typed) {
  const whole = name.length === typed.length;
  if (name.startsWith(typed)) return whole ? 0 : 2;
  if (name.toLowerCase().startsWith(typed.toLowerCase())) return whole ? 1 : 3;
  return 4;
}

function searchBest(narrowing, search, file, capitalized, matches, offer) {
  // Only the search for auto-imports takes all four of a hit's details. The other looks up one known symbol.
  if (offer.length < 4) return search(file, capitalized, matches, offer);
  const { pattern, typed, imports } = narrowing;
  let hits = [];
  search(
    file,
    capitalized,
    (name, flags) => pattern.test(name) && matches(name, flags),
    (...details) => void hits.push({ details, rank: rank(details[1], typed), name: details[1].toLowerCase() }),
  );
  // Finishing a list that is nearly whole costs less than asking again at the next letter.
  if (hits.length > 3 * imports) {
    narrowing.moreImports = true;
    hits = hits.sort((a, b) => a.rank - b.rank || (a.name < b.name ? -1 : +(a.name > b.name))).slice(0, imports);
  }
  for (const { details } of hits) offer(...details);
}
