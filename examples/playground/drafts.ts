// The work that this browser keeps. A draft is known by its address, which holds all of it, so two windows that edit
// the same draft end up with one each.

export interface Draft {
  address: string;
  label: string;
}

const KEY = "shadercross-playground-drafts";

/** The newest first. */
export function drafts(): Draft[] {
  try {
    return (JSON.parse(localStorage.getItem(KEY) ?? "[]") as Draft[]).filter(({ address }) => address.startsWith("#"));
  } catch {
    return [];
  }
}

/** Puts `next`, if there is one, in the place of the draft at `address`. Says whether the browser stored that. */
export function replaceDraft(address: string, next?: Draft): boolean {
  const others = drafts().filter((draft) => draft.address !== address && draft.address !== next?.address);
  try {
    localStorage.setItem(KEY, JSON.stringify(next ? [next, ...others] : others));
    return true;
  } catch {
    return false;
  }
}
