import type { DecisionSettings } from '../../config/decision.ts';

export interface ServiceCall {
  readonly settings: DecisionSettings;
  readonly requestId: string;
  /** JSON. */
  readonly body: string;
  readonly timeoutMs: number;
}

/** A fault's `reason` holds nothing that the service wrote, so it may be logged. */
export type ServiceReply =
  | { readonly body: string }
  | { readonly fault: 'timed-out' | 'unreachable' | 'error' | 'bad-answer'; readonly reason: string };

/** Carries a request to an issuer's decision service. It resolves within `timeoutMs`, and never rejects. */
export type DecisionService = (call: ServiceCall) => Promise<ServiceReply>;

export const mostAnswerBytes = 4_096;
