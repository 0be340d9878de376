import { embeddedUrl } from '#base/database';

export const EMBEDDED_CATALOG = 'embedded';

/** The URL that a value of DEEPDIVE_CATALOG_URL stands for. The embedded server is started if need be. */
export const resolveCatalogUrl = async (setting: string): Promise<string> =>
  setting === EMBEDDED_CATALOG ? embeddedUrl('deepdive_catalog') : setting;
