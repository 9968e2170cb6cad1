import type { QueryKey } from '@tanstack/react-query';
import { useSearchParams } from 'wouter';
import { bodyOf, type Call } from './client.ts';
import { type ReadOptions, useLoad } from './use-read.ts';

interface Page {
  readonly data: readonly unknown[];
  readonly nextCursor: string | null;
}

interface Options extends ReadOptions {
  readonly limit?: number;
  /** The cursor's name in the URL. A second list on a screen needs one of its own, which ends in `cursor`. */
  readonly param?: string;
}

/** A filter can leave a page empty though more follow. So many are passed over before the person is asked. */
const mostEmptyPages = 3;

/** The cursors of the pages before this one. The API pages forward only, so the browser's history keeps them. */
function trailOf(param: string): string[] {
  const trail: unknown = history.state?.[param];
  return Array.isArray(trail) ? trail.map(String) : [];
}

/** A list for `PagedTable`. Its page is in the URL, and only its first page is live. */
export function usePages<Reply extends Page>(
  key: QueryKey,
  call: (query: { limit: number; cursor?: string }) => Call<Reply>,
  { limit = 25, param = 'cursor', live, ...options }: Options = {},
) {
  const [search, setSearch] = useSearchParams();
  const cursor = search.get(param) ?? undefined;

  async function load() {
    let page = await bodyOf(call({ limit, cursor }));
    for (let passed = 0; page.data.length === 0 && page.nextCursor && passed < mostEmptyPages; passed += 1) {
      page = await bodyOf(call({ limit, cursor: page.nextCursor }));
    }
    return page;
  }
  const read = useLoad([...key, { cursor, limit }], load, { ...options, live: live && !cursor });

  function go(to: string | undefined, trail: string[]) {
    const next = new URLSearchParams(search);
    if (to) next.set(param, to);
    else next.delete(param);
    setSearch(next, { state: { ...history.state, [param]: trail } });
  }
  const nextCursor = read.data?.nextCursor;
  return {
    read,
    isLive: Boolean(live) && !cursor,
    previous: cursor ? () => go(trailOf(param).at(-1), trailOf(param).slice(0, -1)) : undefined,
    next: nextCursor ? () => go(nextCursor, [...trailOf(param), cursor ?? '']) : undefined,
  };
}

export type Pages<Row> = ReturnType<typeof usePages<{ data: readonly Row[]; nextCursor: string | null }>>;
