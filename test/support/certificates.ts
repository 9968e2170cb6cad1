import { generate } from 'selfsigned';

export async function issue(name, extension, ca) {
  const options = { keyType: 'ec', algorithm: 'sha256', extensions: [extension], ca };
  const { cert, private: key } = await generate([{ name: 'commonName', value: name }], options);
  return { cert, key };
}

export const authority = await issue('authority', { name: 'basicConstraints', cA: true });
export const server = await issue(
  'host',
  { name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] },
  authority,
);
export const member = await issue('member', { name: 'extKeyUsage', clientAuth: true }, authority);
export const stranger = await issue('stranger', { name: 'extKeyUsage', clientAuth: true });
