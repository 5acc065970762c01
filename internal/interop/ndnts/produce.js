// Usage: node produce.js URI NAME FILE
// Serves FILE in segments, with RDR metadata. Prints the versioned name once
// the router has accepted the prefix, and runs until it is killed.
import { readFileSync } from "node:fs";

import { getPrefix, invoke } from "@ndn/nfdmgmt";
import { Name } from "@ndn/packet";
import { Metadata, serveMetadata } from "@ndn/rdr";
import { BufferChunkSource, serveVersioned } from "@ndn/segmented-object";

import { connect } from "./connect.js";

const [uri, name, file] = process.argv.slice(2);
const face = await connect(uri);

const server = serveVersioned(name, new BufferChunkSource(readFileSync(file), { chunkSize: 7000 }));
serveMetadata(new Metadata(server.prefix), { prefix: name });

// These are the fields that NDNts's automatic registration sends, which reports no result.
const route = { name: new Name(name), origin: 65, cost: 0, flags: 2, expirationPeriod: 600_000 };
const response = await invoke("rib/register", route, { prefix: getPrefix(face.attributes.local) });
if (response.statusCode !== 200) {
  throw new Error(`rib/register: ${response.statusCode} ${response.statusText}`);
}
console.log(server.prefix.toString());
