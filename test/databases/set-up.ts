import { startMariadb, startPostgres } from '../../scripts/database-servers.js';
import { peersFolder } from '../interop/peers.js';
import { driversFolder } from './servers.js';

/** Starts the servers that all the test files share. Neither is in UTC, which would hide faults. */
export default async function setUp({ provide }) {
  driversFolder();
  peersFolder();
  const postgres = await startPostgres({ settings: { timezone: 'America/St_Johns' } });
  const mariadb = await startMariadb({ settings: { 'default-time-zone': '+09:30' } });
  provide('postgres', postgres.address);
  provide('mariadb', mariadb.address);
  return () => Promise.all([postgres.remove(), mariadb.remove()]);
}
