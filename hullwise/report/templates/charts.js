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
    const narrow = width < 500;
    if (layout.meta?.aspect) {
      // On a phone the map needs the room that its colour scale and degrees would take.
      data.at(-1).marker.showscale = layout.xaxis.visible = layout.yaxis.visible = !narrow;
      layout.height = Math.round((width - (narrow ? 20 : 110)) / layout.meta.aspect) + (narrow ? 20 : 40);
    } else if (printing && !layout.annotations && !layout.meta) {
      layout.height = Math.min(layout.height, 270);
    } else if (narrow && layout.showlegend) {
      layout.height += layout.meta?.narrow_extra ?? 30;
    }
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
