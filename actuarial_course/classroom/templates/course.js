// Typesets the maths and draws the charts. This runs before MathJax, which reads its settings from here.

const typeset = new Promise((resolve) => {
  window.MathJax = {
    tex: { inlineMath: [["$", "$"]] },
    svg: { fontCache: "global" },
    options: { enableMenu: false }, // the menu would fetch more scripts
    startup: {
      elements: [".maths"], // a dollar sign anywhere else is only a dollar sign
      pageReady: () => MathJax.startup.defaultPageReady().then(resolve),
    },
  };
});

async function drawCharts(within) {
  for (const source of within.querySelectorAll(".chart > script")) {
    const chart = source.parentElement;
    if (!chart) continue; // another call drew it meanwhile
    source.remove();
    const { data, layout, config } = JSON.parse(source.textContent);
    await Plotly.newPlot(chart, data, layout, { ...config, typesetMath: false });
  }
}

// The class "ready" tells a test, or a script that prints the page, that nothing more will change.
document.addEventListener("DOMContentLoaded", async () => {
  await typeset;
  await (document.querySelector(".reveal") ? startSlides() : drawCharts(document));
  document.body.classList.add("ready");
});
