import * as z from 'zod';

/** Each role may do all that those before it may. */
export const roleSchema = z.enum(['viewer', 'support', 'admin']);
export type Role = z.infer<typeof roleSchema>;

/** What a caller needs: at least a role, or the grant to see card numbers, which no role includes. */
export type Access = Role | 'reveal';

export interface Grants {
  readonly role: Role;
  readonly reveal: boolean;
}

const rankOf = (role: Role) => roleSchema.options.indexOf(role);

export const allows = ({ role, reveal }: Grants, access: Access): boolean =>
  access === 'reveal' ? reveal : rankOf(role) >= rankOf(access);
