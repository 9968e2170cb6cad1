import { useSearchParams } from 'wouter';
import { mayHoldCardNumber } from '../format/card-number.ts';
import { announce } from './toasts.tsx';

/** A view's filters, which live in its URL. A change goes back to the first page, and an empty value removes one. */
export function useFilters() {
  const [search, setSearch] = useSearchParams();

  function set(changes: Readonly<Record<string, string | undefined>>): void {
    if (Object.values(changes).some((value) => value && mayHoldCardNumber(value))) {
      announce('That may be a card’s number. Use the search at the top, which keeps it out of the URL.', 'bad');
      return;
    }
    const next = new URLSearchParams([...search].filter(([name]) => !/cursor$/i.test(name)));
    for (const [name, value] of Object.entries(changes)) {
      if (value) next.set(name, value);
      else next.delete(name);
    }
    setSearch(next);
  }

  return {
    get: (name: string) => search.get(name) || undefined,
    /** The value, if it is one of these. */
    oneOf: <Value extends string>(name: string, values: readonly Value[]) =>
      values.find((each) => each === search.get(name)),
    set,
  };
}
