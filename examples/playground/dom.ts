// Elements are made here alone, from nodes and strings and never from markup, so a user's text stays text.

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function find<Found extends Element = HTMLElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

/** Closes it as a menu closes: by Esc, or by a press elsewhere. */
export function dismissible(menu: HTMLDetailsElement): void {
  addEventListener("pointerdown", (event) => (menu.open &&= event.composedPath().includes(menu)));
  menu.onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary")?.focus();
  };
}

/** The button says what came of it until the user moves on. */
export function copyOnClick(button: HTMLElement, textOf: () => string): void {
  const label = button.textContent;
  button.onblur = button.onpointerleave = () => (button.textContent = label);
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(textOf());
      button.textContent = "Copied";
    } catch {
      button.textContent = "The browser refused";
    }
  };
}
