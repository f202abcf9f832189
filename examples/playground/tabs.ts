// A row of tabs that is one stop for the Tab key, and within which the arrow keys move.
import { element } from "./dom.js";

export interface Tab<Key> {
  key: Key;
  label: string;
  failed?: boolean;
}

export function showTabs<Key>(row: HTMLElement, tabs: Tab<Key>[], selected: Key, onSelect: (key: Key) => void): void {
  const hadFocus = row.contains(document.activeElement);
  const buttons = tabs.map(({ key, label, failed }, index) => {
    const button = element("button", { role: "tab", class: failed ? "failed" : "" }, label);
    [button.ariaSelected, button.tabIndex] = [String(key === selected), key === selected ? 0 : -1];
    button.onclick = () => onSelect(key);
    button.onkeydown = (event) => {
      const step = { ArrowLeft: index - 1, ArrowRight: (index + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      const next = step === undefined || event.altKey ? undefined : tabs.at(step);
      if (!next) return;
      event.preventDefault();
      onSelect(next.key);
    };
    return button;
  });
  row.replaceChildren(...buttons);
  if (hadFocus) buttons.find(({ tabIndex }) => tabIndex === 0)?.focus();
}
