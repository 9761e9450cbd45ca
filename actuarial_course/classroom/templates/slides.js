// A deck is laid out at 1280 × 720, and reveal.js scales it to the screen.

const ROOM = 684; // as in slide_breaks.py

// A slide that is still too tall or too wide is made smaller, so that nothing is cut off.
function shrinkToFit(sheet) {
  const scale = Math.min(ROOM / sheet.scrollHeight, sheet.clientWidth / sheet.scrollWidth);
  if (scale < 1) sheet.style.transform = `scale(${scale})`;
}

async function showSlide(slide) {
  shrinkToFit(slide.firstElementChild);
  await drawCharts(slide);
}

async function startSlides() {
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 4,
    center: false,
    hash: true,
    controls: false,
    slideNumber: "c/t",
    transition: "none",
    scrollActivationWidth: null,
    pdfMaxPagesPerSlide: 1,
  });
  Reveal.on("slidechanged", (event) => showSlide(event.currentSlide));
  Reveal.on("overviewshown", () => drawCharts(document));
  for (const slide of Reveal.isPrintView() ? Reveal.getSlides() : [Reveal.getCurrentSlide()]) await showSlide(slide);
}
