import { LoaderCircle, Search as SearchIcon } from 'lucide-react';
import { type SubmitEvent, useEffect, useRef, useState } from 'react';
import { useLocation } from 'wouter';
import { asApiError } from '../api/api-error.ts';
import { endSessionOn } from '../api/queries.ts';
import { find } from './find.ts';

const nothingFound = 'Nothing found. Give a whole id, a card’s number or last four digits, or an RRN.';

export function Search() {
  const [, navigate] = useLocation();
  const input = useRef<HTMLInputElement>(null);
  const [{ isBusy, note }, setState] = useState<{ isBusy?: boolean; note?: string }>({});

  useEffect(() => {
    function focusOnSlash(event: KeyboardEvent) {
      if (event.key !== '/' || document.activeElement?.closest('input, textarea, select, dialog')) return;
      event.preventDefault();
      input.current?.focus();
    }
    addEventListener('keydown', focusOnSlash);
    return () => removeEventListener('keydown', focusOnSlash);
  }, []);

  async function search(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    const [form, typed] = [event.currentTarget, input.current?.value.trim()];
    if (!typed || isBusy) return;
    setState({ isBusy: true });
    try {
      const path = await find(typed);
      setState({ note: path ? undefined : nothingFound });
      if (!path) return;
      form.reset();
      navigate(path);
    } catch (error) {
      setState({ note: asApiError(error).message });
      endSessionOn(error);
    }
  }

  // The field has no name, so that not even a plain submission could put it in a URL.
  return (
    <search className="search">
      <form onSubmit={search} autoComplete="off">
        {isBusy ? <LoaderCircle className="spin" /> : <SearchIcon />}
        <input
          ref={input}
          type="search"
          aria-label="Search"
          placeholder="Card number, last four, RRN or id"
          spellCheck={false}
          maxLength={200}
          onInput={() => setState({ isBusy })}
          onBlur={() => setState({ isBusy })}
        />
        <kbd aria-hidden>/</kbd>
        <output>{note}</output>
      </form>
    </search>
  );
}
