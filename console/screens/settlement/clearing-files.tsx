import { Upload } from 'lucide-react';
import { useState } from 'react';
import { fieldError } from '../../api/api-error.ts';
import { api, type ReplyOf } from '../../api/client.ts';
import type { Header } from '../../api/use-action.ts';
import { usePages } from '../../api/use-pages.ts';
import { mayHoldCardNumber } from '../../format/card-number.ts';
import { countText } from '../../format/words.ts';
import { ActionDialog } from '../../parts/actions.tsx';
import { BadRows } from '../../parts/bad-rows.tsx';
import { Field, SelectField } from '../../parts/fields.tsx';
import type { FormValues } from '../../parts/form-values.ts';
import { WithLink } from '../../parts/link-choice.tsx';
import { Panel } from '../../parts/page.tsx';
import { Empty, Notice } from '../../parts/states.tsx';
import { Status } from '../../parts/status.tsx';
import { Lines, Toolbar } from '../../parts/tabbed.tsx';
import { PagedTable } from '../../parts/table.tsx';
import { Meter, Time } from '../../parts/values.tsx';

export type ClearingFile = ReplyOf<'/v1/clearing-files/{id}'>;
type Uploaded = ReplyOf<'/v1/clearing-files', 'post'>;

export const clearingFilePath = (id: string) => `/settlement/files/${encodeURIComponent(id)}`;

export function Progress({ file: { processed, records, status } }: { file: ClearingFile }) {
  const text = `${countText(processed)} of ${countText(records, 'record')}`;
  return (
    <Lines note={text}>
      <Meter
        share={status === 'done' ? 1 : processed / records}
        label={text}
        tone={status === 'done' ? 'good' : 'info'}
      />
    </Lines>
  );
}

const mostBytes = 4 * 1024 * 1024;
const marks = [
  ['', 'As the file shows'],
  ['point', 'Point: 12.50'],
  ['comma', 'Comma: 12,50'],
] as const;

async function upload(link: string, values: FormValues, header: Header) {
  const file = values.file('file');
  if (file.size > mostBytes) throw fieldError('file', 'it is over 4 MB: import it with `authline clearing import`');
  // The name travels in the URL, so a long number in it keeps only its last digits.
  const name = mayHoldCardNumber(file.name) ? file.name.replace(/\d(?=(?:\D*\d){4})/g, 'x') : file.name;
  const decimalMark = values.optional('decimalMark') ? values.oneOf('decimalMark', ['point', 'comma']) : undefined;
  return api.POST('/v1/clearing-files', {
    params: { query: { link, name: name.slice(-200), decimalMark }, header },
    headers: { 'content-type': 'application/octet-stream' },
    body: new Uint8Array(await file.arrayBuffer()),
  });
}

function Receipt({ files, warnings }: Uploaded) {
  const isRepeat = files.every(({ repeated }) => repeated);
  return (
    <Notice tone={isRepeat || warnings.length > 0 ? 'warn' : 'good'}>
      <p>{isRepeat ? 'The host has this file already, so nothing is posted twice.' : 'The file was accepted.'}</p>
      {warnings.map((warning) => (
        <p key={warning}>{warning}</p>
      ))}
    </Notice>
  );
}

function FilesOf({ link }: { link: string }) {
  const pages = usePages(
    ['clearing-files', link],
    (query) => api.GET('/v1/clearing-files', { params: { query: { ...query, link } } }),
    { live: true },
  );
  return (
    <Panel>
      <PagedTable
        label="Clearing files"
        pages={pages}
        href={({ id }) => clearingFilePath(id)}
        empty={<Empty title="No clearing file yet">An admin can upload the network’s IPM file, or a CSV.</Empty>}
        columns={[
          { head: 'File', cell: ({ name, networkFileId }) => <Lines note={networkFileId}>{name}</Lines> },
          { head: 'Received', isMinor: true, cell: ({ receivedAt }) => <Time at={receivedAt} /> },
          { head: 'Status', cell: ({ status }) => <Status of={status} /> },
          { head: 'Progress', cell: (file) => <Progress file={file} /> },
          {
            head: 'Suspense',
            isNumber: true,
            isMinor: true,
            cell: ({ outcomes }) => countText(outcomes.suspense ?? 0),
          },
        ]}
      />
    </Panel>
  );
}

export function ClearingFiles() {
  const [uploaded, setUploaded] = useState<Uploaded>();
  const uploadTo = (link: string) => (
    <ActionDialog
      label="Upload a file"
      submit="Upload and post"
      icon={Upload}
      look="primary"
      access="admin"
      send={(values, header) => upload(link, values, header)}
      onDone={setUploaded}
    >
      <p>The whole file is checked first. Its records are then posted for the link {link}, which cannot be undone.</p>
      <Field name="file" label="Clearing file" type="file" hint="IPM or CSV, up to 4 MB." />
      <SelectField name="decimalMark" label="A CSV’s decimal mark" choices={marks} />
      <BadRows />
    </ActionDialog>
  );
  return (
    <WithLink>
      {(link, choice) => (
        <>
          <Toolbar actions={uploadTo(link)}>{choice}</Toolbar>
          {uploaded && (
            <div role="status">
              <Receipt {...uploaded} />
            </div>
          )}
          <FilesOf link={link} />
        </>
      )}
    </WithLink>
  );
}
