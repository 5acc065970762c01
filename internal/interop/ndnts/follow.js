// Usage: node follow.js URI
// Reads an object for each line "rdr NAME" or "prefix NAME" of standard input,
// finding its version in that way, and prints the version and the SHA-256.
import { createHash } from "node:crypto";
import { createInterface } from "node:readline";

import { Version } from "@ndn/naming-convention2";
import { Name } from "@ndn/packet";
import { retrieveMetadata } from "@ndn/rdr";
import { discoverVersion, fetch } from "@ndn/segmented-object";

import { connect } from "./connect.js";

const discover = {
  rdr: async (name) => (await retrieveMetadata(name)).name,
  prefix: discoverVersion,
};

await connect(process.argv[2]);
for await (const line of createInterface({ input: process.stdin })) {
  const [way, name] = line.split(" ");
  const versioned = await discover[way](new Name(name));
  const digest = createHash("sha256").update(await fetch(versioned)).digest("hex");
  console.log(`${Version.big.parse(versioned.at(-1))} ${digest}`);
}
process.exit(0);
