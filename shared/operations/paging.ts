import * as z from 'zod';
import { invalid } from '../platform/refusal.ts';

/** The properties that the input of every list has. */
export const pageInput = { limit: z.int().min(1).default(100), cursor: z.string().optional() };

export interface PageRequest {
  readonly limit: number;
  readonly cursor?: string;
}

/** Only a null `nextCursor` says that a list has ended: a page is short if an item went, or a filter passed over very many. */
export interface Page<T> {
  readonly data: T[];
  readonly nextCursor: string | null;
}

// A position may become a sort key, which DynamoDB limits to 1,024 bytes.
const positionSchema = z.string().refine((text) => text !== '' && Buffer.byteLength(text) <= 1_024);
const cursorSchema = z.tuple([z.string(), positionSchema]);

function decode(cursor: string) {
  try {
    return cursorSchema.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    return [];
  }
}

/**
 * One page of the list named `list`. Every item has a position of its own, so that a page can end among items of the
 * same moment. A cursor holds the last position given, and the list's name, so that no other list takes it.
 */
export function paging(list: string, { limit, cursor }: PageRequest, positionPattern: Pick<RegExp, 'test'> = /^/) {
  const [ofList, after] = cursor === undefined ? [list] : decode(cursor);
  if (ofList !== list || (after !== undefined && !positionPattern.test(after))) {
    throw invalid('invalid-cursor', 'the cursor is not one that this list gave', { property: 'cursor' });
  }

  const cursorAt = (position: string) => Buffer.from(JSON.stringify([list, position])).toString('base64url');

  /** `found` are the items that follow `after`, in order. One more than the limit shows that a further page exists. */
  function pageOf<T>(found: readonly T[], positionOf: (item: T) => string): Page<T> {
    const data = found.slice(0, limit);
    const last = found.length > limit ? data.at(-1) : undefined;
    if (last === undefined) return { data, nextCursor: null };
    return { data, nextCursor: cursorAt(positionOf(last)) };
  }

  /** For a list that the table keeps in no useful order, so that all of it has been read. */
  function pageAmong<T>(all: readonly T[], positionOf: (item: T) => string): Page<T> {
    const rest = all.filter((item) => after === undefined || positionOf(item) > after);
    return pageOf(
      rest.sort((a, b) => (positionOf(a) < positionOf(b) ? -1 : 1)),
      positionOf,
    );
  }

  return { after, cursorAt, pageOf, pageAmong };
}

/** A position for `pageAmong` by which later items come first. */
export const newestFirst = (atMs: number, id: string): string => `${`${1e15 - atMs}`.padStart(16, '0')}#${id}`;
