// Streamlit makes a plot anew whenever its figure changes, which loses the zoom even with Plotly's `uirevision`.
// So each new plot is given the ranges of the last one that had the same `layout.meta.view`.
if (!window.vspmonZooms) {
  const zooms = (window.vspmonZooms = new Map());
  const followed = new WeakSet();

  const follow = (plot, view) => {
    const ranges = () => JSON.stringify({ "xaxis.range": plot.layout.xaxis.range, "yaxis.range": plot.layout.yaxis.range });
    const restore = () => {
      if (zooms.has(view) && zooms.get(view) !== ranges()) window.Plotly.relayout(plot, JSON.parse(zooms.get(view)));
    };
    plot.on("plotly_relayout", (change) => {
      if (Object.keys(change).some((key) => key.includes("range"))) zooms.set(view, ranges());
    });
    plot.on("plotly_react", restore); // Streamlit may draw its own copy of the figure once more
    restore();
  };

  new MutationObserver(() => {
    for (const plot of document.querySelectorAll(".js-plotly-plot")) {
      const view = plot.layout?.meta?.view;
      if (view && !followed.has(plot) && plot.querySelector(".trace, .hm")) {
        followed.add(plot);
        follow(plot, view);
      }
    }
  }).observe(document.body, { childList: true, subtree: true });
}
