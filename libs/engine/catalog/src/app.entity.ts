import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { BundleFile } from '#store/project';

/**
 * A file that an app's script wrote on a worker. `over` is the digest of the submitted file that it
 * replaced, or null if there was none. It applies only while the submitted file at that path stays
 * the same.
 */
export interface ScriptFile {
  readonly file: BundleFile;
  readonly over: string | null;
}

/** An app as it was last submitted. */
@Entity('apps')
export class AppEntity {
  @PrimaryColumn('text')
  name!: string;

  /** A bundle's digest, or a `folderLink`. */
  @Column('text')
  bundle!: string;

  @Column('text', { name: 'database_url' })
  databaseUrl!: string;

  /** The database that the controller made for it, if it ever came without one. */
  @Column('text', { name: 'provided_url', nullable: true })
  providedUrl!: string | null;

  /** By path. */
  @Column('jsonb', { name: 'script_files', default: {} })
  scriptFiles!: Record<string, ScriptFile>;

  @Column('timestamptz', { name: 'submitted_at' })
  submittedAt!: Date;
}
