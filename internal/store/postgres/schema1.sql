-- A row counts from the revision "added" until the revision "removed", which is the largest bigint while it lasts.

CREATE TABLE version (number integer NOT NULL);
INSERT INTO version VALUES (0);

-- The newest revision. A write holds the lock of this one row.
CREATE TABLE head (revision bigint NOT NULL, stamp bigint NOT NULL, changed bigint NOT NULL, summary bytea NOT NULL);
INSERT INTO head VALUES (1, (random() * 9e18)::bigint + 1, 0, '{}');

-- The revisions that can be read. The random stamp tells one from another of its number, in a database that has gone back.
CREATE TABLE revisions (revision bigint PRIMARY KEY, stamp bigint NOT NULL, wanted timestamptz NOT NULL, changes bytea NOT NULL);
INSERT INTO revisions SELECT revision, stamp, now(), '' FROM head;

-- The next three are the large ones. The first column of each is a hash, by which it may be partitioned.

CREATE TABLE nodes (
  node bigint NOT NULL, id bigint NOT NULL, shape bigint NOT NULL, added bigint NOT NULL, removed bigint NOT NULL, feed integer NOT NULL,
  name bytea NOT NULL, forward bytea NOT NULL, backward bytea NOT NULL
) WITH (toast_tuple_target = 8160);
CREATE INDEX ON nodes (node, removed);
CREATE INDEX ON nodes (id);
CREATE INDEX ON nodes (shape, id) WHERE shape <> 0;
CREATE INDEX ON nodes (removed) WHERE removed < 9223372036854775807;

-- The edges of one predicate for which a node's row has no room.
CREATE TABLE lists (
  list bigint NOT NULL, id bigint NOT NULL, added bigint NOT NULL, removed bigint NOT NULL, owner bytea NOT NULL, others bytea NOT NULL
) WITH (toast_tuple_target = 8160);
CREATE INDEX ON lists (list, id);
CREATE INDEX ON lists (id);
CREATE INDEX ON lists (removed) WHERE removed < 9223372036854775807;

-- A search checks what it finds here, so an entry may count too early.
CREATE TABLE codes (key bigint NOT NULL, node bigint NOT NULL, removed bigint NOT NULL);
CREATE INDEX ON codes (key, node);
CREATE INDEX ON codes (removed) WHERE removed < 9223372036854775807;

-- A shape is a feed, and the predicates of the edges out of a node.
CREATE TABLE shapes (predicate bigint NOT NULL, feed integer NOT NULL, shape bigint NOT NULL, removed bigint NOT NULL, PRIMARY KEY (predicate, feed, shape));
CREATE INDEX ON shapes (feed);
CREATE INDEX ON shapes (removed) WHERE removed < 9223372036854775807;
CREATE TABLE predicates (digest bytea PRIMARY KEY, name bytea NOT NULL);

CREATE TABLE records (key bytea PRIMARY KEY, version bigint NOT NULL, value bytea NOT NULL);
