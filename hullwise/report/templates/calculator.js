// Puts the reader's prices on each schedule of `cleaning_options`, as hullwise/decision/schedules.py does.
(() => {
  const form = document.querySelector(".calculator");
  const { currency, options } = JSON.parse(form.querySelector("script").textContent);
  const plot = form.previousElementSibling.querySelector(".plot");
  const show = (name, text) => (form.elements[name].value = text);

  function money(amount) {
    const rounded = Number(amount.toPrecision(2));
    if (rounded < 1e6) return `${currency} ${Math.round(rounded).toLocaleString("en")}`;
    return `${currency} ${(rounded / 1e6).toFixed(rounded < 1e7 ? 1 : 0)} million`;
  }

  function redraw(savings, most) {
    const byDate = new Map();
    options.forEach(([date], at) => byDate.set(date, Math.min(byDate.get(date) ?? Infinity, most - savings[at])));
    const figure = JSON.parse(plot.nextElementSibling.textContent);
    figure.data[0].y = figure.data[0].x.map((date) => byDate.get(date));
    figure.data[1].y.fill(byDate.get(null));
    plot.nextElementSibling.textContent = JSON.stringify(figure);
    plot.drawnWidth = 0;
    dispatchEvent(new Event("resize"));
  }

  function update(event) {
    const prices = [...form.querySelectorAll("input")].map((input) => input.valueAsNumber);
    if (!prices.every((price) => price >= 0 && Number.isFinite(price))) {
      for (const name of ["date", "count", "saving"]) show(name, "–");
      return;
    }
    const savings = options.map(([, , ...amounts]) => -[...prices, 1].reduce((sum, p, at) => sum + p * amounts[at], 0));
    const most = Math.max(...savings);
    const [date, count] = options[savings.indexOf(most)];
    const format = { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" };
    show("date", date ? new Date(date).toLocaleDateString("en-GB", format).replace("Sept", "Sep") : "No cleaning");
    show("count", count);
    show("saving", money(Math.max(most, 0)));
    Object.assign(form.dataset, { date: date ?? "", saving: Math.max(most, 0) });
    if (event) redraw(savings, most);
  }

  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.hidden = false;
  update();
})();
