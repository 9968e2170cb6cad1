export interface LogEntry {
  readonly level: 'info' | 'warn' | 'error';
  readonly meaning: string;
  readonly action: string;
}

/** Every operational event. The ids are stable: alarms and searches depend on them. */
export const catalogue = {
  'record-failed': {
    level: 'error',
    meaning:
      'A function could not process a message. It is retried, and ends in a dead-letter queue if it keeps failing.',
    action: 'Mend the cause in `error`, then redrive the dead letters.',
  },
  'clearing-file-posted': {
    level: 'info',
    meaning: 'Every record of a clearing file has been dealt with.',
    action: 'See `authline suspense` for any that no account could take.',
  },
  'clearing-file-refused': {
    level: 'error',
    meaning: 'A file in the clearing bucket was refused and removed, and nothing of it was posted. `cause` says why.',
    action: 'Get a sound copy from the network, and put it in the folder of its link.',
  },
  'clearing-not-prompted': {
    level: 'warn',
    meaning: 'A clearing file was stored, but the message that starts its posting could not be queued.',
    action: 'None. The schedule starts it within a minute.',
  },
  'local-poll-failed': {
    level: 'warn',
    meaning: 'Under `authline dev`, a queue or the stream could not be read, or a whole batch failed. It is retried.',
    action: 'None if a part was being restarted. Otherwise mend the cause in `error`.',
  },
  'api-request': {
    level: 'info',
    meaning: 'A request to the HTTP API was answered. Gives its route, its status and the id of its key.',
    action: 'None.',
  },
  'api-request-failed': {
    level: 'error',
    meaning: 'A request to the HTTP API met a fault, and was answered 500. It may or may not have taken effect.',
    action: 'Mend the cause in `error`. The caller can send it again under the same `Idempotency-Key`.',
  },
  'sign-in-refused': {
    level: 'warn',
    meaning: 'A sign-in to the console through the OpenID Connect provider failed.',
    action:
      'Read `reason`. If nobody can sign in, check `api.oidc` against the client that the provider has on record.',
  },
  'api-key-refused': {
    level: 'warn',
    meaning: 'A request to the HTTP API carried a key that is unknown or revoked.',
    action: 'If it recurs, find the caller by `address`, or by `keyId` if the key was once valid.',
  },
  answered: {
    level: 'info',
    meaning: 'A reply was built. Gives the result and the time since the edge received the message.',
    action: 'None.',
  },
  'message-rejected': {
    level: 'warn',
    meaning: 'A message was malformed or unsupported. `reason` names the field.',
    action: "If it recurs, compare the link's dialect and settings with what the peer sends.",
  },
  'refusal-not-kept': {
    level: 'warn',
    meaning: 'A refusal was answered, but could not be stored, so `authline trace` will not show it.',
    action: 'Search the log for its correlation id. If it recurs outside a flood, mend the cause in `error`.',
  },
  'member-records-full': {
    level: 'warn',
    meaning: 'A member could not add a payee, an order or a stop. `reason` gives the limit.',
    action: 'Have the member remove a record. `authline members show` lists them.',
  },
  'name-missing': {
    level: 'warn',
    meaning:
      'A deployment found data for a link or a product that the configuration has lacked since an earlier release.',
    action: 'Add it to the configuration again, with `"retired": true` if it is out of use.',
  },
  'terminal-refused': {
    level: 'warn',
    meaning: 'A message came from a terminal that is unknown or blocked, or with another merchant or serial number.',
    action:
      'If the terminal is yours, add or mend it with `authline terminals`, and look for exception items with `authline notices`.',
  },
  'response-misunderstood': {
    level: 'warn',
    meaning:
      "An issuer's reply could not be read, or was for another card, type, currency or amount. It counted as silence, so the request was reversed.",
    action: 'Show the issuer the `reason`.',
  },
  'response-unmatched': {
    level: 'warn',
    meaning: 'A peer sent a response that answers no message of ours. `reason` says why.',
    action: 'If it recurs, ask the peer what it is answering.',
  },
  'reply-undeliverable': {
    level: 'warn',
    meaning: 'The edge task that held a request has gone, so its reply was dropped.',
    action: 'None: the peer repeats or reverses the request.',
  },
  'decision-fallback': {
    level: 'warn',
    meaning:
      "A product's decision service gave no usable answer in time, so `fallback` was taken. `fault` and `reason` say why.",
    action: 'Mend the service or its secret. If the fault is `no-time`, the host itself is behind.',
  },
  'decision-failed': {
    level: 'error',
    meaning: 'An authorization could not be decided, and was answered as a system error.',
    action: 'Mend the cause in `error`. The edge has sent a time-out reversal.',
  },
  'crypto-failed': {
    level: 'error',
    meaning: 'A key was missing or could not be loaded. No approval left, and no PIN try was counted.',
    action: 'Compare the key in `error` with `authline keys list`, and check access to the KMS payment key.',
  },
  'mac-refused': {
    level: 'warn',
    meaning: 'A message had a false MAC, or none. It was refused and nothing was booked, even if it was an advice.',
    action: "Compare the check value of the link's MAC key with the peer's, and have the peer send its advices again.",
  },
  'key-refused': {
    level: 'warn',
    meaning: "A peer's key change was refused. The old keys stay in force.",
    action: "See `error`, and compare the check value of the link's key exchange key with the peer's.",
  },
  'cryptogram-reported': {
    level: 'info',
    meaning: 'An advice or reversal carried a cryptogram. Gives its type and whether it is genuine.',
    action: 'None. In a dispute, a false TC shows that the card did not approve the sale.',
  },
  'advice-unposted': {
    level: 'error',
    meaning: 'An advice could not be posted, and was answered with the reason.',
    action: 'Find its exception item with `authline notices` and settle it by hand.',
  },
  'reversal-unmatched': {
    level: 'warn',
    meaning: 'A reversal named a transaction that has not come. It applies if that one does.',
    action: 'Look at the exception items that remain in `authline notices`.',
  },
  'job-failed': {
    level: 'error',
    meaning: 'A step of a backtest, an audit or a resend failed. After five failures in a row the job is given up.',
    action: 'Mend the cause in `error`, and start the job again if it was given up.',
  },
  'expiry-failed': {
    level: 'error',
    meaning: 'A hold that is due could not be released. It is tried again each minute.',
    action: 'Mend the cause in `error`.',
  },
  'order-failed': {
    level: 'error',
    meaning: "A member's scheduled order is due, and could not be decided. It is tried again each minute.",
    action: 'Mend the cause in `error`.',
  },
  'day-closed': {
    level: 'info',
    meaning: "A link's business day ended, and its totals take no more transactions.",
    action: 'None.',
  },
  'out-of-balance': {
    level: 'error',
    meaning: "A peer's totals differ from ours. `figures` says which.",
    action: "Compare `authline totals --csv` with the peer's list, and run `authline audit`.",
  },
  'edge-ready': {
    level: 'info',
    meaning: 'An edge task takes traffic on the addresses in `listening`.',
    action: 'None.',
  },
  'edge-draining': {
    level: 'info',
    meaning: 'An edge task was told to stop, and is finishing what is in flight.',
    action: 'None.',
  },
  'edge-fault': {
    level: 'error',
    meaning: 'The edge met an error that it does not expect. Without `link`, the task drains and exits.',
    action: 'Report `error` as a bug, or mend the custom dialect that threw it.',
  },
  'edge-upkeep-failed': {
    level: 'warn',
    meaning: 'A background job of an edge task failed. It is run again, or left to the sweep of another task.',
    action: 'If it lasts, check the access of the task to DynamoDB and SQS.',
  },
  'connection-refused': {
    level: 'warn',
    meaning: 'A connection was closed at once, because the link is at its limit of connections.',
    action: 'Look for a peer that leaks connections, or raise `limits.connections`.',
  },
  'connection-dropped': {
    level: 'warn',
    meaning:
      'The edge closed a connection for `reason`, and sent time-out reversals for its unanswered authorizations.',
    action: 'Check with the peer that both sides use the same length header, and that it reads its replies.',
  },
  'tls-refused': {
    level: 'warn',
    meaning: 'A TLS handshake failed or took too long.',
    action: 'Check the certificate of the peer against `tls.clientCa`, and that it speaks TLS 1.2 or later.',
  },
  'frame-unreadable': {
    level: 'warn',
    meaning: 'A frame was too malformed to answer, and was dropped. Its connection goes on.',
    action: 'Give `reason` to the peer, and check the dialect of the link.',
  },
  'request-shed': {
    level: 'warn',
    meaning: 'An authorization was answered "issuer unavailable" without entering the pipeline.',
    action:
      'Find the slow stage, or raise the limit that `cause` points to. `pipeline-full` follows time-outs, and has no setting.',
  },
  'request-timed-out': {
    level: 'warn',
    meaning: 'An authorization passed its deadline, got a time-out reversal and was answered "issuer unavailable".',
    action: 'Look for the queue whose messages are oldest, and for errors in its function.',
  },
  'request-voided': {
    level: 'warn',
    meaning:
      'An authorization got a time-out reversal before its deadline, for `cause`. `provisional` follows an answer of "issuer unavailable" or "system error".',
    action: 'If the cause is `connection-gone` and frequent, ask the peer why it disconnects.',
  },
  'message-unanswered': {
    level: 'warn',
    meaning: 'The edge stopped waiting for the reply to a message that has no deadline. The peer should repeat it.',
    action: 'Check the dead-letter queues, and for a totals request look for `void-unconfirmed`.',
  },
  'enqueue-failed': {
    level: 'error',
    meaning:
      'The edge could not put a frame or a time-out reversal on its queue. An authorization is reversed, and anything else is retried.',
    action: 'Check the access of the task to SQS and KMS.',
  },
  'void-unconfirmed': {
    level: 'warn',
    meaning: 'A time-out reversal was not confirmed, and was sent again. Totals requests on the link wait for it.',
    action: 'Check the reversal function and its dead-letter queue.',
  },
  'void-lost': {
    level: 'error',
    meaning:
      'An edge task had to exit before SQS took a time-out reversal. The peer got no answer, but an approval may remain.',
    action: 'Check that the peer repeated or reversed the request with this correlation id.',
  },
  'reply-unmatched': {
    level: 'info',
    meaning: 'A reply came late or twice, and was dropped.',
    action: 'None, unless time-outs rise with it.',
  },
  'reply-unreadable': {
    level: 'error',
    meaning: 'A message on a reply queue could not be opened, and was dropped.',
    action: 'Check that the edge and the functions are of the same release.',
  },
  'reply-queue-failed': {
    level: 'error',
    meaning: 'An edge task could not read or delete from its reply queue. If it lasts, the health check fails.',
    action: 'Check the access of the task to SQS.',
  },
  'reply-queue-lost': {
    level: 'error',
    meaning: 'The reply queue of a live edge task was deleted. The task makes another; replies in flight are lost.',
    action: 'Find what stopped its heartbeat for five minutes, or who deleted the queue.',
  },
  'reply-queue-swept': {
    level: 'info',
    meaning: 'The reply queue of a dead edge task was removed.',
    action: 'Find why that task did not stop cleanly.',
  },
  'stood-in': {
    level: 'info',
    meaning: 'An issuer was silent or down, and this host answered for it. Gives the `cause` and the `result`.',
    action: 'If it goes on, check the link with `authline links list`.',
  },
  'forward-refused': {
    level: 'warn',
    meaning: "A request was declined because the issuer's dialect cannot express it. `reason` says what it lacks.",
    action: "Give the issuer's link the settings that it needs, or leave such requests declined.",
  },
  'response-late': {
    level: 'info',
    meaning: 'An issuer answered after this host had stood in. The answer is recorded, and the decision stands.',
    action: "If it is frequent, raise the route's `timeoutSeconds`.",
  },
  'response-duplicate': {
    level: 'info',
    meaning: 'A peer answered the same message of ours again.',
    action: 'None.',
  },
  'advice-parked': {
    level: 'error',
    meaning:
      "A store-and-forward message was refused, has expired or cannot be expressed in the link's dialect. Those that follow it wait.",
    action: 'Find it with `authline advices list`, mend the cause in `reason`, and resend or dismiss it.',
  },
  'webhook-attempt-failed': {
    level: 'info',
    meaning: "A webhook's endpoint gave no answer, or one other than 2xx. Unless that was 410, it is tried again.",
    action: 'See `status` or `error`, or `authline webhooks deliveries`.',
  },
  'webhook-given-up': {
    level: 'warn',
    meaning: 'A delivery has failed for three days, and is no longer tried.',
    action: 'Mend the endpoint, and send it again with `authline webhooks replay`.',
  },
  'webhook-disabled': {
    level: 'warn',
    meaning: "A webhook's endpoint answered 410, so nothing more is sent to it.",
    action: 'Delete the webhook, or else enable it and replay what it missed.',
  },
  'link-down': {
    level: 'warn',
    meaning: 'A dialled link has no connection that takes traffic. It is redialled, and its routes stand in.',
    action: 'Read the `dial-failed` and `line-dropped` events before it, and call the peer.',
  },
  'link-up': { level: 'info', meaning: 'A dialled link takes traffic.', action: 'None.' },
  'dial-failed': {
    level: 'warn',
    meaning: 'An address could not be reached. Further failures are not logged until it has been.',
    action: 'Mend the cause in `error`.',
  },
  'line-dropped': {
    level: 'warn',
    meaning: 'The edge closed a dialled connection: its sign-ons or echoes failed, or its lease could not be renewed.',
    action: 'See `reason`. The connection is dialled again.',
  },
} as const satisfies Record<string, LogEntry>;

export type LogEvent = keyof typeof catalogue;
