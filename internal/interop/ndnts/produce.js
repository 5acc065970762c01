// Usage: node produce.js URI NAME FILE
// Serves FILE in segments, with RDR metadata. Prints the versioned name once
// the router has accepted the prefixes, and runs until it is killed.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

import { enableNfdPrefixReg } from "@ndn/nfdmgmt";
import { Metadata, serveMetadata } from "@ndn/rdr";
import { BufferChunkSource, serveVersioned } from "@ndn/segmented-object";

import { connect } from "./connect.js";

const ADVERTISED = 1; // ReadvertiseDestination.Status
const PATIENCE_MS = 30_000;

const [uri, name, file] = process.argv.slice(2);
const registration = enableNfdPrefixReg(await connect(uri));

const server = serveVersioned(name, new BufferChunkSource(readFileSync(file), { chunkSize: 7000 }));
serveMetadata(new Metadata(server.prefix), { prefix: name });

// NDNts reports no result, but its table marks each prefix that got status 200.
const waiting = () => [...registration.table].filter(([, { status }]) => status !== ADVERTISED);
while (registration.table.size === 0 || waiting().length > 0) {
  if (performance.now() > PATIENCE_MS) {
    throw new Error(`not registered: ${waiting().map(([prefix, { retry }]) => `${prefix} (${retry.mainError()})`)}`);
  }
  await sleep(10);
}
console.log(server.prefix.toString());
