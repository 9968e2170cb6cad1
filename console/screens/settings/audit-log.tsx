import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { TextFilter } from '../../parts/filters.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { useFilters } from '../../parts/use-filters.ts';
import { Time } from '../../parts/values.tsx';

const detailText = (detail: object) =>
  Object.entries(detail)
    .map(([name, value]) => `${name}: ${value}`)
    .join(' · ');

export function AuditLog() {
  const subject = useFilters().get('subject');
  const pages = usePages(['audit-records', subject], (query) =>
    api.GET('/v1/audit-records', { params: { query: { ...query, subject } } }),
  );
  return (
    <>
      <Toolbar>
        <TextFilter name="subject" label="Subject" />
      </Toolbar>
      <Panel>
        <PagedTable
          label="Audit log"
          pages={pages}
          empty={
            <Empty title="No change is on record">
              {subject
                ? 'Give the whole id or name of what was changed.'
                : 'Every change that a person or a key makes appears here.'}
            </Empty>
          }
          columns={[
            {
              head: 'Change',
              cell: ({ action, at, actor }) => (
                <Lines
                  note={
                    <>
                      <Time at={at} />
                      <br />
                      {actor}
                    </>
                  }
                >
                  <strong>{action}</strong>
                </Lines>
              ),
            },
            {
              head: 'Subject',
              cell: (record) => (
                <Lines note={detailText(record.detail)}>
                  <code>{record.subject}</code>
                </Lines>
              ),
            },
          ]}
        />
      </Panel>
    </>
  );
}
