-- A database as schema 0001 left it, from sqlite3's .dump. Never change it once it is released.
BEGIN TRANSACTION;
CREATE TABLE admin_action (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	at DATETIME NOT NULL,
	admin_id BIGINT NOT NULL,
	action VARCHAR NOT NULL,
	subject VARCHAR NOT NULL,
	person_id BIGINT,
	CONSTRAINT fk_admin_action_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE SET NULL
);
INSERT INTO "admin_action" VALUES(1,'2027-01-04 06:00:00.000000',1,'approve','',13);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE booking (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	person_id BIGINT,
	guest VARCHAR,
	day DATE NOT NULL,
	origin VARCHAR NOT NULL,
	destination VARCHAR NOT NULL,
	passengers INTEGER NOT NULL,
	dwell INTEGER,
	final VARCHAR,
	together BOOLEAN NOT NULL,
	status VARCHAR NOT NULL,
	reason VARCHAR,
	reminded BOOLEAN NOT NULL,
	return_reminded BOOLEAN NOT NULL,
	departs_at DATETIME NOT NULL,
	returns_at DATETIME,
	ends_at DATETIME NOT NULL,
	CONSTRAINT fk_booking_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE SET NULL
);
INSERT INTO "booking" VALUES(1,11,NULL,'2027-01-04','A','B',2,30,NULL,0,'booked',NULL,0,0,'2027-01-04 09:00:00.000000','2027-01-04 09:40:00.000000','2027-01-04 09:50:00.000000');
INSERT INTO "booking" VALUES(2,12,NULL,'2027-01-04','B','C',1,NULL,NULL,0,'booked',NULL,0,0,'2027-01-04 11:00:00.000000',NULL,'2027-01-04 11:10:00.000000');
CREATE TABLE card (
	chat_id BIGINT NOT NULL,
	message_id BIGINT NOT NULL,
	topic VARCHAR NOT NULL,
	sent_at DATETIME NOT NULL,
	CONSTRAINT pk_card PRIMARY KEY (chat_id, message_id)
);
INSERT INTO "card" VALUES(11,1,'ride:1','2027-01-04 06:00:00.000000');
CREATE TABLE demand (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	asked_at DATETIME NOT NULL,
	day DATE NOT NULL,
	wanted_at DATETIME NOT NULL,
	origin VARCHAR NOT NULL,
	destination VARCHAR NOT NULL,
	passengers INTEGER NOT NULL,
	dwell INTEGER,
	final VARCHAR,
	cause VARCHAR,
	booking_id INTEGER,
	CONSTRAINT fk_demand_booking_id FOREIGN KEY(booking_id) REFERENCES booking (id)
);
INSERT INTO "demand" VALUES(1,'2027-01-04 06:00:00.000000','2027-01-04','2027-01-04 09:00:00.000000','A','B',2,30,NULL,NULL,1);
INSERT INTO "demand" VALUES(2,'2027-01-04 06:00:00.000000','2027-01-04','2027-01-04 11:00:00.000000','B','C',1,NULL,NULL,NULL,2);
INSERT INTO "demand" VALUES(3,'2027-01-04 06:00:00.000000','2027-01-04','2027-01-04 09:00:00.000000','A','B',8,NULL,NULL,'no_vehicle',NULL);
CREATE TABLE draft (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	person_id BIGINT NOT NULL,
	kind VARCHAR NOT NULL,
	data JSON NOT NULL,
	version INTEGER NOT NULL,
	updated_at DATETIME NOT NULL,
	CONSTRAINT fk_draft_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "draft" VALUES(1,13,'ride','{"origin": "A", "destination": "C", "passengers": null, "time": null, "round_trip": null, "dwell": null, "final": null, "day": null, "arrive_by": false, "together": false, "guest": null, "replaces": null, "demand": null, "exact": false, "guesses": {}, "times": [], "days": [], "terms": null, "requoted": false}',0,'2027-01-04 06:00:00.000000');
CREATE TABLE inbox (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	update_id BIGINT NOT NULL,
	tap_id VARCHAR,
	chat_id BIGINT,
	payload VARCHAR,
	handled BOOLEAN NOT NULL,
	received_at DATETIME NOT NULL,
	CONSTRAINT uq_inbox_tap_id UNIQUE (tap_id),
	CONSTRAINT uq_inbox_update_id UNIQUE (update_id)
);
INSERT INTO "inbox" VALUES(1,7,NULL,12,'{"update_id": 7, "message": {"message_id": 2, "date": 1799042400, "chat": {"id": 12, "type": "private"}, "from": {"id": 12, "is_bot": false, "first_name": "Bea"}, "text": "/rides"}}',0,'2027-01-04 06:00:00.000000');
CREATE TABLE invite (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	token VARCHAR NOT NULL,
	vehicle VARCHAR,
	expires_at DATETIME NOT NULL,
	CONSTRAINT uq_invite_token UNIQUE (token)
);
INSERT INTO "invite" VALUES(1,'made-up-invite','V2','2027-01-11 06:00:00.000000');
CREATE TABLE job (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	day DATE NOT NULL,
	vehicle VARCHAR NOT NULL,
	departs_at DATETIME NOT NULL,
	sets_off_at DATETIME NOT NULL,
	ends_at DATETIME NOT NULL,
	assigned_at DATETIME NOT NULL,
	alert_at DATETIME,
	firm BOOLEAN NOT NULL,
	stranded JSON NOT NULL,
	reminded BOOLEAN NOT NULL,
	acknowledged BOOLEAN NOT NULL,
	arrived_for DATETIME,
	late_for DATETIME,
	late_by INTEGER NOT NULL,
	done BOOLEAN NOT NULL
);
INSERT INTO "job" VALUES(1,'2027-01-04','V1','2027-01-04 09:00:00.000000','2027-01-04 09:00:00.000000','2027-01-04 09:50:00.000000','2027-01-04 06:00:00.000000','2027-01-04 09:00:00.000000',0,'[]',0,0,NULL,NULL,0,0);
INSERT INTO "job" VALUES(2,'2027-01-04','V2','2027-01-04 11:00:00.000000','2027-01-04 11:00:00.000000','2027-01-04 11:10:00.000000','2027-01-04 06:00:00.000000','2027-01-04 11:00:00.000000',0,'[]',0,0,NULL,NULL,0,0);
CREATE TABLE leg (
	day DATE NOT NULL,
	vehicle VARCHAR NOT NULL,
	position INTEGER NOT NULL,
	origin VARCHAR NOT NULL,
	destination VARCHAR NOT NULL,
	departs_at DATETIME NOT NULL,
	arrives_at DATETIME NOT NULL,
	pinned BOOLEAN NOT NULL,
	stray BOOLEAN NOT NULL,
	correction BOOLEAN NOT NULL,
	CONSTRAINT pk_leg PRIMARY KEY (day, vehicle, position)
);
INSERT INTO "leg" VALUES('2027-01-04','V1',0,'A','B','2027-01-04 09:00:00.000000','2027-01-04 09:10:00.000000',0,0,0);
INSERT INTO "leg" VALUES('2027-01-04','V1',1,'B','A','2027-01-04 09:40:00.000000','2027-01-04 09:50:00.000000',0,0,0);
INSERT INTO "leg" VALUES('2027-01-04','V2',0,'B','C','2027-01-04 11:00:00.000000','2027-01-04 11:10:00.000000',0,0,0);
CREATE TABLE mark (
	"key" VARCHAR NOT NULL,
	at DATETIME NOT NULL,
	CONSTRAINT pk_mark PRIMARY KEY ("key")
);
INSERT INTO "mark" VALUES('access:13:2027-01-04','2027-01-04 06:00:00.000000');
CREATE TABLE outage (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	vehicle VARCHAR NOT NULL,
	starts_at DATETIME NOT NULL,
	ends_at DATETIME
);
INSERT INTO "outage" VALUES(1,'V2','2027-01-04 15:00:00.000000','2027-01-04 16:00:00.000000');
CREATE TABLE outbox (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	chat_id BIGINT NOT NULL,
	kind VARCHAR NOT NULL,
	facts JSON NOT NULL,
	delivery VARCHAR NOT NULL,
	topic VARCHAR,
	needed_at DATETIME NOT NULL,
	held_until DATETIME,
	attempts INTEGER NOT NULL
);
INSERT INTO "outbox" VALUES(12,21,'job','{"job": 1, "news": "new"}','loud','job:1','2027-01-04 09:00:00.000000',NULL,0);
INSERT INTO "outbox" VALUES(13,1,'job','{"job": 2, "news": "new"}','loud','job:2','2027-01-04 11:00:00.000000',NULL,0);
CREATE TABLE person (
	id BIGINT NOT NULL,
	name VARCHAR NOT NULL,
	member BOOLEAN NOT NULL,
	admin BOOLEAN NOT NULL,
	vehicle VARCHAR,
	chosen_language VARCHAR,
	telegram_language VARCHAR,
	reachable BOOLEAN NOT NULL,
	sheet_day DATE,
	CONSTRAINT pk_person PRIMARY KEY (id),
	CONSTRAINT uq_person_vehicle UNIQUE (vehicle)
);
INSERT INTO "person" VALUES(1,'Person 1',1,0,NULL,NULL,'en',1,NULL);
INSERT INTO "person" VALUES(11,'Person 11',1,0,NULL,NULL,'en',1,NULL);
INSERT INTO "person" VALUES(12,'Person 12',1,0,NULL,NULL,'en',1,NULL);
INSERT INTO "person" VALUES(13,'Person 13',1,0,NULL,NULL,'en',1,NULL);
INSERT INTO "person" VALUES(21,'Person 21',1,0,'V1',NULL,'en',1,NULL);
CREATE TABLE seat (
	day DATE NOT NULL,
	vehicle VARCHAR NOT NULL,
	position INTEGER NOT NULL,
	place INTEGER NOT NULL,
	booking_id INTEGER NOT NULL,
	part VARCHAR NOT NULL,
	passengers INTEGER NOT NULL,
	waits BOOLEAN NOT NULL,
	CONSTRAINT pk_seat PRIMARY KEY (day, vehicle, position, place),
	CONSTRAINT fk_seat_booking_id FOREIGN KEY(booking_id) REFERENCES booking (id)
);
INSERT INTO "seat" VALUES('2027-01-04','V1',0,0,1,'outbound',2,1);
INSERT INTO "seat" VALUES('2027-01-04','V1',1,0,1,'return',2,0);
INSERT INTO "seat" VALUES('2027-01-04','V2',0,0,2,'outbound',1,0);
CREATE TABLE service_day (
	day DATE NOT NULL,
	closed BOOLEAN NOT NULL,
	revision VARCHAR NOT NULL,
	CONSTRAINT pk_service_day PRIMARY KEY (day)
);
INSERT INTO "service_day" VALUES('2027-01-04',0,'246b6aaf3c366a20');
CREATE TABLE waiter (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	person_id BIGINT NOT NULL,
	day DATE NOT NULL,
	wish JSON NOT NULL,
	offered_until DATETIME,
	tried_on VARCHAR,
	CONSTRAINT fk_waiter_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "waiter" VALUES(1,13,'2027-01-04','{"origin": "A", "destination": "B", "passengers": 8, "time": "2027-01-04T09:00:00Z", "dwell": null, "final": null, "together": false, "exact": false, "arrive_by": false, "guest": null, "replaces": null, "demand": null}',NULL,NULL);
CREATE INDEX ix_card_topic ON card (topic);
CREATE INDEX ix_inbox_chat_id ON inbox (chat_id);
CREATE INDEX ix_inbox_handled ON inbox (handled);
CREATE INDEX ix_job_day ON job (day, vehicle);
CREATE INDEX ix_outbox_chat_id ON outbox (chat_id);
CREATE INDEX ix_booking_day ON booking (day);
CREATE INDEX ix_booking_open ON booking (person_id, ends_at);
CREATE INDEX ix_booking_person_id ON booking (person_id);
CREATE INDEX ix_draft_person_id ON draft (person_id);
CREATE INDEX ix_waiter_day ON waiter (day);
CREATE INDEX ix_demand_booking_id ON demand (booking_id);
CREATE INDEX ix_demand_day ON demand (day);
CREATE INDEX ix_seat_booking_id ON seat (booking_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('outbox',13);
INSERT INTO "sqlite_sequence" VALUES('booking',2);
INSERT INTO "sqlite_sequence" VALUES('job',2);
INSERT INTO "sqlite_sequence" VALUES('demand',3);
INSERT INTO "sqlite_sequence" VALUES('draft',1);
INSERT INTO "sqlite_sequence" VALUES('waiter',1);
INSERT INTO "sqlite_sequence" VALUES('invite',1);
INSERT INTO "sqlite_sequence" VALUES('admin_action',1);
INSERT INTO "sqlite_sequence" VALUES('outage',1);
INSERT INTO "sqlite_sequence" VALUES('inbox',1);
COMMIT;
