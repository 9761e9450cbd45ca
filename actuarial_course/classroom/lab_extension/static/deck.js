// What jupyterlab-deck 0.2 lacks in today's JupyterLab. Its keys wait for the notebook to have the focus, which now
// goes to a cell; and its layout leaves a slide scrolled out of sight. Nothing here shows outside deck mode.
//
// The package installs this folder as a prebuilt extension. It imports nothing, so it needs no build step.
(() => {
  const NAME = "actuarial-course-deck";
  const NEXT = { direction: "down", alternate: "forward" };
  const PREVIOUS = { direction: "up", alternate: "back" };
  const KEYS = { " ": NEXT, ArrowRight: NEXT, PageDown: NEXT, ArrowLeft: PREVIOUS, PageUp: PREVIOUS };
  const TYPING = ".cm-editor, input, textarea, select, [contenteditable=true], .jp-Dialog, .lm-Menu";
  const stylesheet = new URL("deck.css", document.currentScript.src);

  async function turn(app, event) {
    const panel = app.shell.currentWidget;
    const move = event.key === " " && event.shiftKey ? PREVIOUS : KEYS[event.key];
    if (!move || !panel?.hasClass("jp-Deck") || !panel.content?.activeCell) return;
    if (event.ctrlKey || event.altKey || event.metaKey || event.target.closest(TYPING)) return;
    if (event.key.startsWith("Arrow") && event.target.closest("[role=slider]")) return;
    event.preventDefault();
    event.stopPropagation();
    await app.commands.execute("deck:go", move);
    panel.content.activeCell.node.focus({ preventScroll: true });
    panel.node.querySelector(".jp-WindowedPanel-outer").scrollTo(0, 0);
  }

  // The slide's number and its section, for deck.css to show at the foot of the screen.
  function notePlace(notebook) {
    const cells = notebook.widgets.map((cell) => cell.model).filter(Boolean);
    const shown = cells.slice(0, notebook.activeCellIndex + 1);
    const slides = (some) => some.filter((cell) => cell.getMetadata("slideshow")?.slide_type === "slide").length;
    const headings = shown.map((cell) => cell.type === "markdown" && cell.sharedModel.source.match(/^##? (.*)/)?.[1]);
    const section = (headings.findLast(Boolean) ?? "").replace(/[$\\{}*`]/g, "");
    document.body.dataset.place = `${slides(shown)} / ${slides(cells)} · ${section}`;
  }

  const plugin = {
    id: `${NAME}:plugin`,
    autoStart: true,
    activate(app) {
      document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href: stylesheet }));
      window.addEventListener("keydown", (event) => turn(app, event), true);
      app.shell.currentChanged?.connect(() => {
        const notebook = app.shell.currentWidget?.content;
        notebook?.activeCellChanged?.connect(notePlace);
        if (notebook?.activeCellChanged) notePlace(notebook);
      });
    },
  };

  // JupyterLab asks each prebuilt extension for its module through these two functions.
  (window._JUPYTERLAB ??= {})[NAME] = { init() {}, get: async () => () => ({ __esModule: true, default: plugin }) };
})();
