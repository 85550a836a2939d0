// A tsserver plugin that changes no answer, only when the work is done.
module.exports = () => ({
  create({ session, languageService }) {
    // tsserver checks the region around an edit first only from 500 lines on, though it pays far sooner.
    if (session && "regionDiagLineCountThreshold" in session) session.regionDiagLineCountThreshold = 100;
    return languageService;
  },
});
