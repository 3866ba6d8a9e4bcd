// Reads an MCAP file with npm's @mcap/core, from its start and by its index, and prints what each way finds.
//
// usage: node read_mcap.mjs FOLDER_WITH_NODE_MODULES FILE
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const [folder, path] = process.argv.slice(2);
const { McapIndexedReader, McapStreamReader } = createRequire(resolve(folder, "index.js"))("@mcap/core");
const bytes = new Uint8Array(readFileSync(path));
const found = { streamed: {}, indexed: {}, stated: {}, types: {} };
const count = (counts, topic) => (counts[topic] = (counts[topic] ?? 0) + 1);

const stream = new McapStreamReader({ validateCrcs: true });
const topics = new Map();
stream.append(bytes);
for (let record; (record = stream.nextRecord()); ) {
  if (record.type === "Channel") topics.set(record.id, record.topic);
  if (record.type === "Message") count(found.streamed, topics.get(record.channelId));
}

// A file that was cut off has no index.
if (stream.done()) {
  const readable = {
    size: async () => BigInt(bytes.length),
    read: async (offset, size) => bytes.subarray(Number(offset), Number(offset + size)),
  };
  const index = await McapIndexedReader.Initialize({ readable });
  for await (const message of index.readMessages({ validateCrcs: true })) {
    count(found.indexed, index.channelsById.get(message.channelId).topic);
  }
  for (const { id, topic, schemaId } of index.channelsById.values()) {
    found.stated[topic] = Number(index.statistics.channelMessageCounts.get(id));
    found.types[topic] = index.schemasById.get(schemaId).name;
  }
}
console.log(JSON.stringify(found));
