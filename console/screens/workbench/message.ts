import type { ReplyOf } from '../../api/client.ts';

export type Decoded = ReplyOf<'/v1/workbench/decode', 'post'>;

/** The element that is highlighted in all three views: its row, its bytes and its bit. */
export interface Highlight {
  readonly id: string | undefined;
  set(id: string | undefined): void;
}
