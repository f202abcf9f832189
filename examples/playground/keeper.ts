// Keeps the open work, the address, the browser's history and the list of drafts in agreement.
import { copyOnClick, element, find } from "./dom.js";
import { drafts, replaceDraft } from "./drafts.js";
import { examples, FIRST_EXAMPLE } from "./examples.js";
import { addressOf, exampleAddress, exampleWork, type Work, workAt } from "./work.js";

/** Browsers drop changes of the address that come much faster. */
const ADDRESS_PAUSE_MS = 400;

const [list, discard] = [find<HTMLSelectElement>("#open"), find<HTMLButtonElement>("#discard")];
let [address, name] = ["", ""];
let pause: ReturnType<typeof setTimeout> | undefined;

function warn(message: string): void {
  [find("#alert").textContent, find("#alert").hidden] = [message, message === ""];
}

function showList(): void {
  const own = drafts().map((draft) => new Option(draft.label, draft.address));
  const given = [...examples.keys()].map((example) => new Option(example, exampleAddress(example)));
  const isOpen = ({ value }: HTMLOptionElement) => value === address;
  const linked = [...own, ...given].some(isOpen) ? [] : [new Option(name, address)];
  const groups = Object.entries({ "From the address": linked, "Your drafts": own, Examples: given });
  list.replaceChildren(
    ...groups.flatMap(([label, options]) => (options.length > 0 ? element("optgroup", { label }, ...options) : [])),
  );
  list.value = address;
  discard.hidden = !own.some(isOpen);
}

function showAddress(): void {
  pause = undefined;
  if (location.hash === address) return;
  history.replaceState(null, "", address);
  pause = setTimeout(showAddress, ADDRESS_PAUSE_MS);
}

/** Call it after each change. */
export function keep(work: Work): void {
  const earlier = address;
  [address, name] = [addressOf(work), work.name];
  const label = `${name}, ${new Date().toLocaleString([], { dateStyle: "short", timeStyle: "short" })}`;
  const isKept = replaceDraft(earlier, address === exampleAddress(name) ? undefined : { address, label });
  warn(isKept ? "" : "This browser cannot store your draft. The address holds it: copy the link to keep it.");
  if (pause === undefined) showAddress();
  showList();
}

/** Calls `onOpen` now, and whenever the user goes to other work. */
export function followAddress(onOpen: (work: Work) => void): void {
  const open = () => {
    clearTimeout(pause);
    const found = workAt(location.hash || (drafts()[0]?.address ?? exampleAddress(FIRST_EXAMPLE)));
    const work = found ?? exampleWork(FIRST_EXAMPLE);
    warn(found ? "" : "This address holds no shader. It may have been cut short. Here is an example instead.");
    [address, name, pause] = [addressOf(work), work.name, undefined];
    if (found) history.replaceState(null, "", address);
    showList();
    onOpen(work);
  };
  const go = (next: string) => {
    history.replaceState(null, "", address);
    history.pushState(null, "", next);
    open();
  };
  list.onchange = () => go(list.value);
  discard.onclick = () => {
    replaceDraft(address);
    go(exampleAddress(FIRST_EXAMPLE));
  };
  copyOnClick(find("#share"), () => new URL(address, location.href).href);
  // Unlike hashchange, it comes before any timer can write over the new address.
  addEventListener("popstate", open);
  addEventListener("storage", showList);
  open();
}
