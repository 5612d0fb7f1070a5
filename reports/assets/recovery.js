// Shows one case of reports/recovery/recovery_browser.c at a time. Without scripts, all are shown.
(() => {
  "use strict";

  /** @type {HTMLElement[]} */
  const cases = [...document.querySelectorAll(".recovery-case")];
  const picker = document.createElement("div");
  const select = document.createElement("select");

  /** @type {(label: string, description: string, step: number) => HTMLButtonElement} */
  function stepButton(label, description, step) {
    const button = document.createElement("button");
    button.textContent = label;
    button.setAttribute("aria-label", description);
    button.addEventListener("click", () => show(select.selectedIndex + step));
    return button;
  }

  const previous = stepButton("←", "Previous case", -1);
  const next = stepButton("→", "Next case", 1);

  /** @param {number} chosen */
  function show(chosen) {
    cases.forEach((element, index) => (element.hidden = index !== chosen));
    select.selectedIndex = chosen;
    previous.disabled = chosen === 0;
    next.disabled = chosen === cases.length - 1;
    const listing = cases[chosen].querySelector(".listing");
    const faulty = listing.querySelector(".faulty");
    listing.scrollTop = faulty === null ? 0 : faulty.offsetTop - listing.clientHeight / 3;
  }

  cases.forEach((element, index) => {
    const parts = [...element.querySelector(".case-name").children].map((part) => part.textContent);
    select.add(new Option(`${index + 1}. ${parts.join(" · ")}`));
  });
  select.setAttribute("aria-label", "Case");
  select.addEventListener("change", () => show(select.selectedIndex));
  picker.className = "case-picker";
  picker.append(previous, select, next);
  cases[0].before(picker);
  show(0);
})();
