import type { Problem } from '../../exports/client.ts';

const sentence = (text: string) => `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.?!]$/.test(text) ? '' : '.'}`;

/** Why a request did not succeed. Its status is 0 if no reply came. */
export class ApiError extends Error {
  readonly status: number;
  readonly code: string;
  /** The property at fault, which is also the name of its field in a form. */
  readonly path?: string;
  readonly rows: Problem['rows'];

  constructor({ status, code, detail, path, rows }: Omit<Problem, 'type' | 'title'>) {
    super(sentence(path && detail.startsWith(`${path}: `) ? detail.slice(path.length + 2) : detail));
    this.status = status;
    this.code = code;
    this.path = path;
    this.rows = rows;
  }

  /** Nothing was decided that we know of, so the same request may be sent again. */
  get isPassing(): boolean {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

/** Throw it from a form's `send`, to show a fault under a field without asking the host. */
export const fieldError = (path: string, detail: string) =>
  new ApiError({ status: 400, code: 'invalid-input', detail, path });

export const asApiError = (error: unknown): ApiError =>
  error instanceof ApiError
    ? error
    : new ApiError({ status: 0, code: 'no-reply', detail: 'the host’s reply did not arrive' });
