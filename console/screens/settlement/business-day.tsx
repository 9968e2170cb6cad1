import type { ReactNode } from 'react';
import { TextFilter } from '../../parts/filters.tsx';
import { WithLink } from '../../parts/link-choice.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Badge } from '../../parts/values.tsx';

export interface DayProps {
  /** Without a day, it is the link's open one. */
  readonly query: { readonly link: string; readonly day: string | undefined };
  readonly filters: ReactNode;
}

/** For a view of one link's business day. */
export function WithDay({ View }: { View(props: DayProps): ReactNode }) {
  const day = useFilters().get('day');
  return (
    <WithLink>
      {(link, choice) => (
        <View
          query={{ link, day }}
          filters={
            <>
              {choice}
              <TextFilter name="day" label="Day" type="date" />
            </>
          }
        />
      )}
    </WithLink>
  );
}

export const DayBadge = ({ day, open }: { day: string; open: boolean }) => (
  <Badge tone={open ? 'info' : 'neutral'}>
    {day} is {open ? 'open' : 'not open'}
  </Badge>
);
