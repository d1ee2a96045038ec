
const { charts } = JSON.parse(document.getElementById("data").textContent);
for (const section of document.querySelectorAll("[data-chart]")) draw(section, charts[section.dataset.chart]);
