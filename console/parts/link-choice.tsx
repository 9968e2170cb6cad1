import type { ReactNode } from 'react';
import { api } from '../api/client.ts';
import { useRead } from '../api/use-read.ts';
import { Loaded } from './states.tsx';
import { useFilters } from './use-filters.ts';

/** For a view of one link. It gives the link that the URL names, or else the first, and a control that chooses another. */
export function WithLink({ children }: { children(link: string, choice: ReactNode): ReactNode }) {
  const filters = useFilters();
  const links = useRead(['link-names'], () => api.GET('/v1/links', { params: { query: { limit: 1_000 } } }));
  return (
    <Loaded read={links}>
      {({ data }) => {
        const link = filters.get('link') ?? data[0]?.name ?? '';
        return children(
          link,
          <label className="filter">
            Link
            <select value={link} onChange={({ target }) => filters.set({ link: target.value })}>
              {data.map(({ name }) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>,
        );
      }}
    </Loaded>
  );
}
