/// <reference lib="dom" />
// What every view needs of its page.

export function element<E extends HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

/** Writing the same text again would make a screen reader say it again. */
export function show(id: string, text: string): void {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/** While a part of the page is busy, style.css dims it and says so. */
export function setBusy(id: string, isBusy: boolean): void {
  element(id).ariaBusy = String(isBusy);
}
