import { peersFolder } from './peers.js';

export default function installPeers() {
  peersFolder();
}
