import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { type ApiError, asApiError } from '../api/api-error.ts';
import { Button } from './button.tsx';

/** Its children say what to do next. */
export const Empty = ({ title, children, action }: { title: string; children?: ReactNode; action?: ReactNode }) => (
  <div className="empty">
    <strong>{title}</strong>
    {children && <p>{children}</p>}
    {action}
  </div>
);

export const Loading = () => (
  <div className="loading" role="progressbar" aria-label="Loading">
    <i />
    <i />
    <i />
  </div>
);

const noticeIcons = { info: Info, good: CircleCheck, warn: TriangleAlert, bad: CircleAlert };

export function Notice({ tone = 'info', children }: { tone?: keyof typeof noticeIcons; children: ReactNode }) {
  const Icon = noticeIcons[tone];
  return (
    <div className={`notice ${tone}`}>
      <Icon />
      <div>{children}</div>
    </div>
  );
}

function adviceOn({ status, message }: ApiError): [title: string, advice: string] {
  if (status === 404) return ['Not found', `${message} Check the link, or use the search above.`];
  if (status === 403) return ['Not for your role', `${message} Ask an admin.`];
  if (status === 400) return ['The link has a fault', `${message} Open the screen from the menu to start afresh.`];
  return ['This could not be loaded', message];
}

function Failed({ error, retry }: { error: ApiError; retry: () => void }) {
  const [title, advice] = adviceOn(error);
  return (
    <div role="alert">
      <Empty title={title} action={error.isPassing && <Button onClick={retry}>Try again</Button>}>
        {advice}
      </Empty>
    </div>
  );
}

/** Shows a read's value, or that it is loading or has failed. A value stays when a later read of it fails. */
export function Loaded<Value>({ read, children }: { read: UseQueryResult<Value>; children(value: Value): ReactNode }) {
  if (read.data === undefined) {
    return read.error ? <Failed error={asApiError(read.error)} retry={() => read.refetch()} /> : <Loading />;
  }
  return (
    <>
      {read.error && <Notice tone="warn">This may be out of date. {asApiError(read.error).message}</Notice>}
      {children(read.data)}
    </>
  );
}
