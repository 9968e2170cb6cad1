import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../../api/client.ts';
import { usePages } from '../../api/use-pages.ts';
import { countText } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { Field, SelectField } from '../../parts/fields.tsx';
import { WithLink } from '../../parts/link-choice.tsx';
import { Panel } from '../../parts/page.tsx';
import { saveFile } from '../../parts/save-file.ts';
import { Empty } from '../../parts/states.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { Time } from '../../parts/values.tsx';

const Export = ({ link, number }: { link: string; number: number }) => (
  <ActionDialog
    label="Export"
    title={`Export file ${number}`}
    icon={Download}
    access="reveal"
    send={(values, header) =>
      api.POST('/v1/chargeback-files/export', {
        params: { header },
        body: {
          link,
          number,
          encoding: values.oneOf('encoding', ['ebcdic', 'ascii']),
          blocked: values.isChecked('blocked'),
        },
      })
    }
    onDone={({ base64 }) =>
      saveFile(
        `chargebacks-${link}-${number}.ipm`,
        Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)),
      )
    }
  >
    <p>The file holds card numbers, so the export is written to the audit log.</p>
    <SelectField
      name="encoding"
      label="Encoding"
      choices={[
        ['ebcdic', 'EBCDIC'],
        ['ascii', 'ASCII'],
      ]}
    />
    <Field name="blocked" label="In blocks of 1,014 bytes" type="checkbox" defaultChecked />
  </ActionDialog>
);

function FilesOf({ link, choice }: { link: string; choice: ReactNode }) {
  const pages = usePages(['chargeback-files', link], (query) =>
    api.GET('/v1/chargeback-files', { params: { query: { ...query, link } } }),
  );
  const waiting = pages.read.data?.waiting;
  const close = Boolean(waiting) && (
    <ActionDialog
      label="Close a file"
      look="primary"
      access="admin"
      isDanger
      done="The file is closed"
      send={(values, header) =>
        api.POST('/v1/chargeback-files', {
          params: { header },
          body: { link, processorId: values.text('processorId') },
        })
      }
    >
      <p>The waiting chargebacks go into a new file, and can no longer be withdrawn.</p>
      <Field
        name="processorId"
        label="Processor id"
        hint="Your number with the network."
        inputMode="numeric"
        required
      />
    </ActionDialog>
  );
  return (
    <>
      <Toolbar actions={close}>
        {choice}
        {waiting !== undefined && (
          <span className="muted">{countText(waiting, 'chargeback')} waiting for the next file</span>
        )}
      </Toolbar>
      <Panel>
        <PagedTable
          label="Chargeback files"
          pages={pages}
          empty={
            <Empty title="No file has been closed">Charge a dispute back by file, and then close a file here.</Empty>
          }
          columns={[
            { head: 'File', cell: ({ number, networkFileId }) => <Lines note={networkFileId}>Number {number}</Lines> },
            { head: 'Closed', isMinor: true, cell: ({ closedAt }) => <Time at={closedAt} /> },
            { head: 'Chargebacks', isNumber: true, cell: ({ chargebacks }) => countText(chargebacks) },
            { head: 'Actions', isNumber: true, cell: (file) => <Export {...file} /> },
          ]}
        />
      </Panel>
    </>
  );
}

export const ChargebackFiles = () => <WithLink>{(link, choice) => <FilesOf link={link} choice={choice} />}</WithLink>;
