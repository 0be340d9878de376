import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

export type Role = 'reader' | 'labeller' | 'operator';

@Entity('tokens')
export class TokenEntity {
  @PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' })
  id!: number;

  @Column('text')
  name!: string;

  @Column('text')
  role!: Role;

  @Column('text')
  hash!: string;

  @Column('timestamptz', { name: 'created_at', default: () => 'now()' })
  createdAt!: Date;
}
