export type OidcFaultCode = 'oidc-state' | 'oidc-refused' | 'oidc-unreachable' | 'oidc-bad-token' | 'oidc-no-role';

/** Why a sign-in through the provider failed. The browser gets the code, and the log gets the message too. */
export class OidcFault extends Error {
  readonly code: OidcFaultCode;

  constructor(code: OidcFaultCode, message: string) {
    super(message);
    this.code = code;
  }
}
