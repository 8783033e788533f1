// Draws each chart once it has a width (a closed fold has none), and again when that changes.
(() => {
  const PRINT_WIDTH = 670; // fits A4 and Letter inside the page's margins
  const plots = [...document.querySelectorAll(".plot")];
  const touch = matchMedia("(pointer: coarse)").matches;
  let printing = false;

  function draw(plot, width) {
    if (!width || plot.drawnWidth === width) return;
    plot.drawnWidth = width;
    const { data, layout } = JSON.parse(plot.nextElementSibling.textContent);
    layout.width = width;
    if (layout.meta?.aspect) layout.height = Math.round((width - 90) / layout.meta.aspect) + 40;
    else if (layout.showlegend && width < 500) layout.height += layout.meta?.narrow_extra ?? 50;
    if (touch) layout.dragmode = false; // a finger on a chart scrolls the page
    Plotly.newPlot(plot, data, layout, { displayModeBar: false, showTips: false });
  }

  function fit() {
    for (const plot of plots) {
      if (printing) draw(plot, PRINT_WIDTH);
      else if (!plot.closest("details:not([open])")) draw(plot, plot.clientWidth);
    }
  }

  addEventListener("beforeprint", () => ((printing = true), fit()));
  addEventListener("afterprint", () => ((printing = false), requestAnimationFrame(fit)));
  addEventListener("resize", fit);
  document.addEventListener("toggle", fit, true);
  fit();
  fit(); // the first charts may have brought a scroll bar
})();
