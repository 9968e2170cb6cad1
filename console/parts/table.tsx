import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { Pages } from '../api/use-pages.ts';
import { Button } from './button.tsx';
import { Empty, Loaded } from './states.tsx';

export interface Column<Row> {
  readonly head: string;
  cell(row: Row): ReactNode;
  /** Set to the right. */
  readonly isNumber?: boolean;
  /** Left out at phone width. */
  readonly isMinor?: boolean;
}

interface TableProps<Row> {
  readonly label: string;
  readonly columns: readonly Column<Row>[];
  /** Makes the first cell a link, which a click anywhere on the row follows. */
  href?(row: Row): string;
}

const classOf = ({ isNumber, isMinor }: Column<never>) => `${isNumber ? 'number' : ''} ${isMinor ? 'minor' : ''}`;

const keyOf = (row: unknown, place: number) =>
  row instanceof Object && 'id' in row && typeof row.id === 'string' ? row.id : place;

export function Table<Row>({ label, columns, rows, href }: TableProps<Row> & { rows: readonly Row[] }) {
  const [, navigate] = useLocation();
  function follow({ target, currentTarget }: MouseEvent, to: string) {
    // A dialog's clicks bubble up to the row that opened it.
    const isOwn = target instanceof Element && currentTarget.contains(target) && !target.closest('a, button, dialog');
    if (isOwn && getSelection()?.isCollapsed !== false) navigate(to);
  }
  return (
    <div className="table" tabIndex={href ? undefined : 0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column.head} scope="col" className={classOf(column)}>
                {column.head}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, place) => (
            <tr
              key={keyOf(row, place)}
              className={href && 'linked'}
              onClick={href && ((click) => follow(click, href(row)))}
            >
              {columns.map((column, at) => (
                <td key={column.head} className={classOf(column)}>
                  {href && at === 0 ? <Link href={href(row)}>{column.cell(row)}</Link> : column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

const furtherBack = <Empty title="No match so far">The next page looks further back.</Empty>;

/** A list from `usePages`, with all its states. `empty` is an `Empty` that says what to do next. */
export function PagedTable<Row>({ pages, empty, ...table }: TableProps<Row> & { pages: Pages<Row>; empty: ReactNode }) {
  const { read, previous, next } = pages;
  return (
    <>
      <Loaded read={read}>
        {({ data }) => (data.length > 0 ? <Table {...table} rows={data} /> : next ? furtherBack : empty)}
      </Loaded>
      {(previous || next) && (
        <nav className="pager" aria-label={`Pages of ${table.label}`}>
          <Button icon={ChevronLeft} aria-disabled={!previous} onClick={previous}>
            Previous
          </Button>
          <Button aria-disabled={!next} onClick={next}>
            Next
            <ChevronRight />
          </Button>
        </nav>
      )}
    </>
  );
}
