import { useEffect, useState } from 'react';
import { type ApiError, asApiError } from '../../api/api-error.ts';
import { api, bodyOf } from '../../api/client.ts';
import { endSessionOn } from '../../api/queries.ts';
import { useRead } from '../../api/use-read.ts';
import { Button } from '../../parts/button.tsx';
import { SelectField, TextField } from '../../parts/fields.tsx';
import { FormError } from '../../parts/form.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty, Loading, Notice } from '../../parts/states.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Dissection } from './dissection.tsx';
import { example } from './example.ts';
import type { Decoded } from './message.ts';

const typingPauseMs = 300;

/** What was pasted lives in this component alone: in no URL, cache or storage. */
function useDecoded(text: string, link: string | undefined, dialect: string | undefined) {
  const [state, setState] = useState<{ decoded?: Decoded; error?: ApiError }>({});
  const [tries, setTries] = useState(0);
  useEffect(() => {
    if (text.trim() === '') return setState({});
    let isCurrent = true;
    const timer = setTimeout(async () => {
      const next = await bodyOf(api.POST('/v1/workbench/decode', { body: { text, link, dialect } })).then(
        (decoded) => ({ decoded }),
        (error) => {
          endSessionOn(error);
          return { error: asApiError(error) };
        },
      );
      if (isCurrent) setState(next);
    }, typingPauseMs);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [text, link, dialect, tries]);
  return { ...state, retry: () => setTries(tries + 1) };
}

export function Decode() {
  const { links = [], dialects = [] } = useRead(['workbench'], () => api.GET('/v1/workbench')).data ?? {};
  const [filters, [text, setText]] = [useFilters(), useState('')];
  const [link, dialect] = [filters.get('link'), filters.get('dialect')];
  const { decoded, error, retry } = useDecoded(text, link, link ? undefined : dialect);
  const choices: [string, string][] = [
    ['', 'Whichever fits'],
    ...links.map((each): [string, string] => [`link:${each.link}`, `Link ${each.link} (${each.dialect})`]),
    ...dialects.map((name): [string, string] => [`dialect:${name}`, name]),
  ];
  function choose(choice: string) {
    const [kind = 'link', name] = choice.split(':');
    filters.set({ link: undefined, dialect: undefined, [kind]: name });
  }
  return (
    <>
      <Panel>
        <FormError value={error}>
          <div className="paste">
            <TextField
              name="text"
              label="Message"
              hint="Hex, raw text, a dump, base64, a literal from source code or a jPOS log. Nothing is stored or logged."
              rows={4}
              autoComplete="off"
              value={text}
              onChange={({ target }) => setText(target.value)}
            />
            <SelectField
              name="speaker"
              label="Dialect"
              choices={choices}
              value={link ? `link:${link}` : dialect ? `dialect:${dialect}` : ''}
              onChange={({ target }) => choose(target.value)}
            />
          </div>
        </FormError>
      </Panel>
      {error && error.path !== 'text' && (
        <div role="alert">
          <Notice tone="bad">
            {error.message} {error.isPassing && <Button onClick={retry}>Try again</Button>}
          </Notice>
        </div>
      )}
      {decoded && <Dissection decoded={decoded} />}
      {!decoded && !error && text.trim() !== '' && <Loading />}
      {text.trim() === '' && (
        <Empty title="Paste a message above" action={<Button onClick={() => setText(example)}>Try an example</Button>}>
          Its fields, bytes and chip data appear here, with card data masked.
        </Empty>
      )}
    </>
  );
}
