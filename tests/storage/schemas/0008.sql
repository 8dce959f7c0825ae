BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0008');
CREATE TABLE board_link (
	digest VARCHAR NOT NULL, 
	person_id BIGINT NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_board_link PRIMARY KEY (digest), 
	CONSTRAINT fk_board_link_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "board_link" VALUES('ee8b0426b4a48a5d1f200cb53c64df79d2b4c222749f547fed03236a344c110c',1,'2027-01-05 06:00:00.000000');
CREATE TABLE "booking" (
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
	departs_at DATETIME NOT NULL, 
	returns_at DATETIME, 
	ends_at DATETIME NOT NULL, 
	booked_by BIGINT, 
	arrive_by DATETIME, 
	first_day DATE, 
	department VARCHAR, 
	address VARCHAR, 
	note VARCHAR, 
	standing_id INTEGER, 
	until INTEGER, 
	sequence INTEGER NOT NULL, 
	stranded_part INTEGER, 
	due INTEGER, 
	via JSON NOT NULL, 
	told JSON, not_come_at INTEGER, standing_day DATE, purpose VARCHAR, entered_times JSON DEFAULT '[]' NOT NULL, 
	CONSTRAINT fk_booking_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE SET NULL, 
	CONSTRAINT fk_booking_booked_by FOREIGN KEY(booked_by) REFERENCES person (id) ON DELETE SET NULL, 
	CONSTRAINT fk_booking_standing_id FOREIGN KEY(standing_id) REFERENCES standing (id) ON DELETE SET NULL
);
INSERT INTO "booking" VALUES(1,11,NULL,'2027-01-04','A','B',2,30,NULL,0,'booked',NULL,'2027-01-04 09:00:00.000000','2027-01-04 09:40:00.000000','2027-01-04 09:50:00.000000',NULL,NULL,NULL,'Sales',NULL,'two boxes',1,NULL,1,NULL,29984210,'[]','{"promises": [[0, 29984220], [1, 29984260]], "latest": [29984230, 29984270], "reminded": -1, "part": 0, "expected": 29984220, "cars": ["V1"], "car_there": false, "pending": null, "news": null}',NULL,'2027-01-04',NULL,'[]');
INSERT INTO "booking" VALUES(2,12,NULL,'2027-01-04','B','C',1,NULL,NULL,0,'booked',NULL,'2027-01-04 11:00:00.000000',NULL,'2027-01-04 11:10:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,0,'[]','{"reminded": -1}',NULL,NULL,NULL,'[]');
CREATE TABLE card (
	chat_id BIGINT NOT NULL,
	message_id BIGINT NOT NULL,
	topic VARCHAR NOT NULL,
	sent_at DATETIME NOT NULL, digest VARCHAR,
	CONSTRAINT pk_card PRIMARY KEY (chat_id, message_id)
);
INSERT INTO "card" VALUES(11,1,'ride:1','2027-01-04 06:00:00.000000',NULL);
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
CREATE TABLE drive (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	origin VARCHAR NOT NULL, 
	destination VARCHAR NOT NULL, 
	sets_off INTEGER NOT NULL, 
	minutes INTEGER NOT NULL, 
	late INTEGER NOT NULL
, by_the_table INTEGER DEFAULT '0' NOT NULL);
INSERT INTO "drive" VALUES(1,'A','B',29982780,10,0,0);
CREATE TABLE enquiry (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	at DATETIME NOT NULL, 
	text VARCHAR NOT NULL, 
	message_id BIGINT, 
	booking_id INTEGER, 
	wish JSON, 
	vehicle VARCHAR, 
	passed BOOLEAN NOT NULL, 
	answer VARCHAR, 
	answered_by BIGINT, 
	CONSTRAINT fk_enquiry_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE, 
	CONSTRAINT fk_enquiry_booking_id FOREIGN KEY(booking_id) REFERENCES booking (id), 
	CONSTRAINT fk_enquiry_answered_by FOREIGN KEY(answered_by) REFERENCES person (id) ON DELETE SET NULL
);
INSERT INTO "enquiry" VALUES(1,11,'2027-01-04 06:00:00.000000','I have two boxes',7,1,NULL,'V1',1,'That is fine',1);
CREATE TABLE event (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	at DATETIME NOT NULL, 
	kind VARCHAR NOT NULL, 
	actor_id BIGINT, 
	person_id BIGINT, 
	booking_id INTEGER, 
	follows INTEGER, 
	subject VARCHAR NOT NULL, 
	day DATE, 
	time DATETIME, 
	wish JSON, 
	part INTEGER, 
	passengers INTEGER, 
	dwell INTEGER, 
	guest VARCHAR, 
	department VARCHAR, 
	cause VARCHAR, 
	vehicle VARCHAR, 
	origin VARCHAR, 
	destination VARCHAR, 
	final VARCHAR, 
	CONSTRAINT fk_event_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE SET NULL, 
	CONSTRAINT fk_event_booking_id FOREIGN KEY(booking_id) REFERENCES booking (id)
);
INSERT INTO "event" VALUES(1,'2027-01-04 06:00:00.000000','booked',NULL,11,1,NULL,'','2027-01-04','2027-01-04 09:00:00.000000',NULL,NULL,2,30,NULL,NULL,NULL,NULL,'A','B',NULL);
INSERT INTO "event" VALUES(2,'2027-01-04 06:00:00.000000','booked',NULL,12,2,NULL,'','2027-01-04','2027-01-04 11:00:00.000000',NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,'B','C',NULL);
INSERT INTO "event" VALUES(3,'2027-01-04 06:00:00.000000','refused',NULL,NULL,NULL,NULL,'','2027-01-04','2027-01-04 09:00:00.000000',NULL,NULL,8,NULL,NULL,NULL,'no_vehicle',NULL,'A','B',NULL);
INSERT INTO "event" VALUES(4,'2027-01-04 06:00:00.000000','approve',1,13,NULL,NULL,'',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "event" VALUES(5,'2027-01-04 06:00:00.000000','hire',1,NULL,NULL,NULL,'Taxi',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "event" VALUES(6,'2027-01-04 06:00:00.000000','set_driver',1,12,NULL,NULL,'Taxi',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "event" VALUES(7,'2027-01-04 06:00:00.000000','reserve',1,NULL,NULL,NULL,'Taxi',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "event" VALUES(8,'2027-01-04 06:00:00.000000','take_out',1,NULL,NULL,NULL,'V1, 2027-01-04 16:00 – 2027-01-04 17:00',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE excepted_day (
	standing_id INTEGER NOT NULL, 
	day DATE NOT NULL, 
	skipped VARCHAR, 
	changes JSON NOT NULL, 
	CONSTRAINT pk_excepted_day PRIMARY KEY (standing_id, day), 
	CONSTRAINT fk_excepted_day_standing_id FOREIGN KEY(standing_id) REFERENCES standing (id) ON DELETE CASCADE
);
INSERT INTO "excepted_day" VALUES(1,'2027-01-11','chosen','{}');
INSERT INTO "excepted_day" VALUES(1,'2027-01-18','failed','{"passengers": 3}');
CREATE TABLE hire (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	vehicle VARCHAR NOT NULL, 
	home VARCHAR NOT NULL, 
	seats INTEGER NOT NULL, 
	days JSON NOT NULL, 
	last_day DATE NOT NULL
);
INSERT INTO "hire" VALUES(1,'Taxi','A',4,'["2027-01-04"]','2027-01-04');
CREATE TABLE inbox (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	update_id BIGINT NOT NULL,
	tap_id VARCHAR,
	chat_id BIGINT,
	payload VARCHAR,
	handled BOOLEAN NOT NULL,
	received_at DATETIME NOT NULL, message_id BIGINT, digest VARCHAR,
	CONSTRAINT uq_inbox_tap_id UNIQUE (tap_id),
	CONSTRAINT uq_inbox_update_id UNIQUE (update_id)
);
INSERT INTO "inbox" VALUES(1,7,NULL,12,'{"update_id": 7, "message": {"message_id": 2, "date": 1799042400, "chat": {"id": 12, "type": "private"}, "from": {"id": 12, "is_bot": false, "first_name": "Bea"}, "text": "/rides"}}',0,'2027-01-04 06:00:00.000000',NULL,NULL);
CREATE TABLE invite (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	token VARCHAR NOT NULL,
	vehicle VARCHAR,
	expires_at DATETIME NOT NULL, department VARCHAR,
	CONSTRAINT uq_invite_token UNIQUE (token)
);
INSERT INTO "invite" VALUES(1,'made-up-invite','V2','2027-01-11 06:00:00.000000',NULL);
CREATE TABLE "job" (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	day DATE NOT NULL, 
	vehicle VARCHAR NOT NULL, 
	departs_at DATETIME NOT NULL, 
	sets_off_at DATETIME NOT NULL, 
	ends_at DATETIME NOT NULL, 
	assigned_at DATETIME NOT NULL, 
	alert_at DATETIME, 
	reminded BOOLEAN NOT NULL, 
	acknowledged BOOLEAN NOT NULL, 
	driver_id BIGINT, 
	due INTEGER, 
	told JSON, 
	ride_id INTEGER, 
	CONSTRAINT fk_job_driver_id FOREIGN KEY(driver_id) REFERENCES person (id) ON DELETE SET NULL
);
INSERT INTO "job" VALUES(1,'2027-01-04','V1','2027-01-04 09:00:00.000000','2027-01-04 09:00:00.000000','2027-01-04 09:50:00.000000','2027-01-04 06:00:00.000000','2027-01-04 09:00:00.000000',0,0,21,0,'null',1);
INSERT INTO "job" VALUES(2,'2027-01-04','V2','2027-01-04 11:00:00.000000','2027-01-04 11:00:00.000000','2027-01-04 11:10:00.000000','2027-01-04 06:00:00.000000','2027-01-04 11:00:00.000000',0,0,NULL,0,'null',3);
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
INSERT INTO "outage" VALUES(2,'V1','2027-01-04 16:00:00.000000','2027-01-04 17:00:00.000000');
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
, channel VARCHAR DEFAULT 'telegram' NOT NULL);
INSERT INTO "outbox" VALUES(12,21,'job','{"job": 1, "news": "new"}','loud','job:1','2027-01-04 09:00:00.000000',NULL,0,'telegram');
INSERT INTO "outbox" VALUES(13,1,'job','{"job": 2, "news": "new"}','loud','job:2','2027-01-04 11:00:00.000000',NULL,0,'telegram');
INSERT INTO "outbox" VALUES(14,12,'role','{}','loud',NULL,'2027-01-04 06:00:00.000000',NULL,0,'telegram');
INSERT INTO "outbox" VALUES(15,12,'menu','{}','loud',NULL,'2027-01-04 06:00:00.000000',NULL,0,'telegram');
INSERT INTO "outbox" VALUES(16,21,'job','{"job": 1}','correction','job:1','2027-01-04 06:00:00.000000',NULL,0,'telegram');
INSERT INTO "outbox" VALUES(17,11,'ride','{"booking": 1}','correction','ride:1','2027-01-04 06:00:00.000000',NULL,0,'telegram');
CREATE TABLE page_message (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	topic VARCHAR, 
	sent_at DATETIME NOT NULL, 
	digest VARCHAR, 
	content JSON NOT NULL, 
	file JSON, 
	CONSTRAINT fk_page_message_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "page_message" VALUES(1,13,NULL,'2027-01-04 06:00:00.000000','0f','{"html": "Hello", "keyboard": []}',NULL);
CREATE TABLE "person" (
	id BIGINT NOT NULL, 
	name VARCHAR NOT NULL, 
	member BOOLEAN NOT NULL, 
	admin BOOLEAN NOT NULL, 
	chosen_language VARCHAR, 
	telegram_language VARCHAR, 
	reachable BOOLEAN NOT NULL, 
	sheet_day DATE, 
	secretary BOOLEAN NOT NULL, 
	department VARCHAR, 
	phone VARCHAR, linked_id BIGINT, named_by_office BOOLEAN DEFAULT 0 NOT NULL, signed_in BOOLEAN DEFAULT 0 NOT NULL, shared_phone VARCHAR, 
	CONSTRAINT pk_person PRIMARY KEY (id)
);
INSERT INTO "person" VALUES(1,'Person 1',1,0,NULL,'en',1,NULL,0,NULL,NULL,NULL,0,0,NULL);
INSERT INTO "person" VALUES(11,'Person 11',1,0,NULL,'en',1,NULL,0,'Sales','+15550100',NULL,0,0,'+15550100');
INSERT INTO "person" VALUES(12,'Person 12',1,0,NULL,'en',1,NULL,0,NULL,NULL,NULL,0,0,NULL);
INSERT INTO "person" VALUES(13,'Person 13',1,0,NULL,'en',1,NULL,1,NULL,NULL,NULL,1,1,NULL);
INSERT INTO "person" VALUES(21,'Person 21',1,0,NULL,'en',1,NULL,0,NULL,NULL,NULL,0,0,NULL);
INSERT INTO "person" VALUES(4503599627370497,'Person 14',1,0,NULL,NULL,1,NULL,0,NULL,NULL,14,1,0,NULL);
CREATE TABLE position (
	vehicle VARCHAR NOT NULL, 
	station VARCHAR NOT NULL, 
	revision VARCHAR NOT NULL, 
	free_at DATETIME NOT NULL, 
	frozen_until DATETIME NOT NULL, 
	stops_ahead INTEGER NOT NULL, 
	next_ride_id INTEGER NOT NULL, 
	begun BOOLEAN NOT NULL, needs_retiming BOOLEAN, 
	CONSTRAINT pk_position PRIMARY KEY (vehicle)
);
INSERT INTO "position" VALUES('V1','A','','1970-01-01 00:00:00.000000','1970-01-01 00:00:00.000000',3,4,0,0);
INSERT INTO "position" VALUES('V2','B','','1970-01-01 00:00:00.000000','1970-01-01 00:00:00.000000',2,4,0,NULL);
CREATE TABLE posting (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	vehicle VARCHAR NOT NULL, 
	weekdays INTEGER NOT NULL, 
	days JSON NOT NULL, 
	hours JSON NOT NULL, 
	CONSTRAINT fk_posting_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "posting" VALUES(1,21,'V1',127,'[]','[]');
INSERT INTO "posting" VALUES(2,12,'Taxi',127,'["2027-01-04"]','[]');
CREATE TABLE rate (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	vehicle VARCHAR NOT NULL, 
	since DATE NOT NULL, 
	per_km FLOAT NOT NULL, 
	per_hour FLOAT NOT NULL, 
	per_day FLOAT NOT NULL
);
INSERT INTO "rate" VALUES(1,'Taxi','2027-01-04',0.5,12.0,40.0);
CREATE TABLE reservation (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	vehicle VARCHAR NOT NULL, 
	CONSTRAINT uq_reservation_vehicle UNIQUE (vehicle)
);
INSERT INTO "reservation" VALUES(1,'Taxi');
CREATE TABLE ride (
	id INTEGER NOT NULL, 
	booking_id INTEGER NOT NULL, 
	part INTEGER NOT NULL, 
	passengers INTEGER NOT NULL, 
	party INTEGER NOT NULL, 
	departs INTEGER NOT NULL, 
	latest INTEGER NOT NULL, 
	drive INTEGER NOT NULL, 
	ready INTEGER NOT NULL, 
	pickup_id BIGINT NOT NULL, 
	drop_off_id BIGINT NOT NULL, 
	origin VARCHAR NOT NULL, 
	destination VARCHAR NOT NULL, 
	nonstop BOOLEAN NOT NULL, 
	errand BOOLEAN NOT NULL, 
	awaited BOOLEAN NOT NULL, 
	pinned BOOLEAN NOT NULL, 
	keeps_driver BOOLEAN NOT NULL, delayed INTEGER DEFAULT '0' NOT NULL, 
	CONSTRAINT pk_ride PRIMARY KEY (id), 
	CONSTRAINT fk_ride_booking_id FOREIGN KEY(booking_id) REFERENCES booking (id)
);
INSERT INTO "ride" VALUES(1,1,0,2,2,29984220,29984230,10,0,2,3,'A','B',1,0,0,0,0,0);
INSERT INTO "ride" VALUES(2,1,1,2,2,29984260,29984270,10,0,3,5,'B','A',1,0,1,0,0,0);
INSERT INTO "ride" VALUES(3,2,0,1,1,29984340,29984350,10,0,6,7,'B','C',1,0,0,0,0,0);
CREATE TABLE secret (
	digest VARCHAR NOT NULL, 
	purpose VARCHAR NOT NULL, 
	person_id BIGINT NOT NULL, 
	expires_at DATETIME NOT NULL, 
	used_at DATETIME, 
	CONSTRAINT pk_secret PRIMARY KEY (digest), 
	CONSTRAINT fk_secret_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "secret" VALUES('0f','cookie',13,'2027-02-04 06:00:00.000000','2027-01-04 06:00:00.000000');
CREATE TABLE "service_day" (
	day DATE NOT NULL, 
	closed BOOLEAN NOT NULL, reason VARCHAR, undo_id INTEGER, 
	CONSTRAINT pk_service_day PRIMARY KEY (day)
);
INSERT INTO "service_day" VALUES('2027-01-04',0,NULL,1);
CREATE TABLE sighting (
	vehicle VARCHAR NOT NULL, 
	sighting JSON, 
	by_tracker BOOLEAN NOT NULL, 
	driver_id BIGINT, 
	followed INTEGER NOT NULL, 
	delayed_until INTEGER NOT NULL, 
	warned_on DATE, 
	watchers JSON NOT NULL, 
	mapped BIGINT NOT NULL, 
	CONSTRAINT pk_sighting PRIMARY KEY (vehicle), 
	CONSTRAINT fk_sighting_driver_id FOREIGN KEY(driver_id) REFERENCES person (id) ON DELETE SET NULL
);
INSERT INTO "sighting" VALUES('V1','[[1799052600, [35.75, 51.41], 10.0], [1799052600, [35.75, 51.41], 10.0], null, null, null, null]',1,21,29984210,0,'2027-01-04','[1]',1799052600);
CREATE TABLE site_version (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	at DATETIME NOT NULL, 
	site JSON NOT NULL, 
	from_config JSON
);
INSERT INTO "site_version" VALUES(1,'2027-01-04 06:00:00.000000','{"general/timezone": "UTC", "service/opens": "07:00", "service/closes": "19:00"}',NULL);
CREATE TABLE slowdown (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	starts INTEGER NOT NULL, 
	ends INTEGER NOT NULL, 
	percent INTEGER NOT NULL
);
INSERT INTO "slowdown" VALUES(1,29982780,29982900,50);
CREATE TABLE staff (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name VARCHAR NOT NULL, 
	number VARCHAR, 
	department VARCHAR, 
	phone VARCHAR, 
	vehicle VARCHAR, 
	person_id BIGINT, 
	CONSTRAINT fk_staff_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "staff" VALUES(1,'Person 11','1041','Sales','+15550100',NULL,11);
CREATE TABLE standing (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	wish JSON NOT NULL, 
	weekdays INTEGER NOT NULL, 
	first_day DATE NOT NULL, 
	last_day DATE, renewed_to DATE, 
	CONSTRAINT fk_standing_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "standing" VALUES(1,11,'{"origin": "A", "destination": "B", "passengers": 2, "time": "2027-01-04T09:00:00Z", "dwell": 30, "final": null, "together": false, "exact": false, "arrive_by": false, "guest": null, "replaces": null, "demand": null, "until": null, "via": [], "address": null, "note": "two boxes", "colleague": null, "standing": null, "reason": null}',1,'2027-01-04',NULL,'2027-01-04');
CREATE TABLE stop (
	vehicle VARCHAR NOT NULL, 
	origin VARCHAR NOT NULL, 
	station VARCHAR NOT NULL, 
	place INTEGER NOT NULL, 
	sets_off INTEGER NOT NULL, 
	arrives INTEGER NOT NULL, 
	leaves INTEGER NOT NULL, 
	arrives_by INTEGER NOT NULL, 
	leaves_by INTEGER NOT NULL, 
	id BIGINT, 
	departed INTEGER, 
	arrived INTEGER, waited INTEGER, 
	CONSTRAINT pk_stop PRIMARY KEY (vehicle, sets_off, place)
);
INSERT INTO "stop" VALUES('V1','A','A',0,29984220,29984220,29984220,29984220,29984220,2,NULL,NULL,NULL);
INSERT INTO "stop" VALUES('V1','A','B',1,29984220,29984230,29984260,29984230,29984260,3,NULL,NULL,NULL);
INSERT INTO "stop" VALUES('V1','B','A',0,29984260,29984270,29984270,29984270,29984270,5,NULL,NULL,NULL);
INSERT INTO "stop" VALUES('V2','B','B',0,29984340,29984340,29984340,29984340,29984340,6,NULL,NULL,NULL);
INSERT INTO "stop" VALUES('V2','B','C',1,29984340,29984350,29984350,29984350,29984350,7,NULL,NULL,NULL);
CREATE TABLE tracker (
	vehicle VARCHAR NOT NULL, 
	digest VARCHAR NOT NULL, 
	CONSTRAINT pk_tracker PRIMARY KEY (vehicle), 
	CONSTRAINT uq_tracker_digest UNIQUE (digest)
);
INSERT INTO "tracker" VALUES('V1','8c6976e5b5410415bde908bd4dee15dfb167a9c873fc4bb8a81f6f2ab448a918');
CREATE TABLE undo (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	until DATETIME NOT NULL, 
	"before" JSON NOT NULL, part_of INTEGER, restores DATE, 
	CONSTRAINT fk_undo_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "undo" VALUES(1,1,'2027-01-04 06:10:00.000000','{"plan": {"then": 29984040, "rides": {}, "left": {}, "whereabouts": {"vehicle": "V1", "since": 29984040, "stops": [], "left": 0, "position": ["A", 0]}}, "outage": 2, "day": null, "harmed": [], "endings": []}',NULL,NULL);
CREATE TABLE upload (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	at DATETIME NOT NULL, 
	content JSON NOT NULL, 
	CONSTRAINT fk_upload_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "upload" VALUES(1,1,'2027-01-04 06:00:00.000000','{}');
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
CREATE INDEX ix_outbox_chat_id ON outbox (chat_id);
CREATE INDEX ix_draft_person_id ON draft (person_id);
CREATE INDEX ix_waiter_day ON waiter (day);
CREATE INDEX ix_booking_person_id ON booking (person_id);
CREATE INDEX ix_booking_day ON booking (day);
CREATE INDEX ix_booking_open ON booking (person_id, ends_at);
CREATE INDEX ix_booking_booked_by ON booking (booked_by);
CREATE INDEX ix_booking_standing_id ON booking (standing_id);
CREATE INDEX ix_booking_due ON booking (due);
CREATE INDEX ix_standing_person_id ON standing (person_id);
CREATE INDEX ix_job_driver_id ON job (driver_id);
CREATE INDEX ix_job_day ON job (day, vehicle);
CREATE INDEX ix_job_due ON job (due);
CREATE INDEX ix_job_ride_id ON job (ride_id);
CREATE INDEX ix_stop_sets_off ON stop (sets_off);
CREATE INDEX ix_stop_id ON stop (id);
CREATE INDEX ix_ride_booking_id ON ride (booking_id);
CREATE INDEX ix_ride_drop_off_id ON ride (drop_off_id);
CREATE INDEX ix_event_day ON event (day);
CREATE INDEX ix_event_follows ON event (follows);
CREATE INDEX ix_event_booking_id ON event (booking_id);
CREATE INDEX ix_page_message_person_id ON page_message (person_id);
CREATE INDEX ix_page_message_topic ON page_message (topic);
CREATE INDEX ix_secret_person_id ON secret (person_id);
CREATE INDEX ix_staff_person_id ON staff (person_id);
CREATE INDEX ix_staff_phone ON staff (phone);
CREATE UNIQUE INDEX ix_person_linked_id ON person (linked_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('event',8);
INSERT INTO "sqlite_sequence" VALUES('booking',2);
INSERT INTO "sqlite_sequence" VALUES('upload',1);
INSERT INTO "sqlite_sequence" VALUES('page_message',1);
INSERT INTO "sqlite_sequence" VALUES('inbox',1);
INSERT INTO "sqlite_sequence" VALUES('hire',1);
INSERT INTO "sqlite_sequence" VALUES('outbox',17);
INSERT INTO "sqlite_sequence" VALUES('outage',2);
INSERT INTO "sqlite_sequence" VALUES('posting',2);
INSERT INTO "sqlite_sequence" VALUES('reservation',1);
INSERT INTO "sqlite_sequence" VALUES('staff',1);
INSERT INTO "sqlite_sequence" VALUES('undo',1);
INSERT INTO "sqlite_sequence" VALUES('slowdown',1);
INSERT INTO "sqlite_sequence" VALUES('invite',1);
INSERT INTO "sqlite_sequence" VALUES('rate',0);
INSERT INTO "sqlite_sequence" VALUES('draft',1);
INSERT INTO "sqlite_sequence" VALUES('drive',1);
INSERT INTO "sqlite_sequence" VALUES('enquiry',1);
INSERT INTO "sqlite_sequence" VALUES('job',2);
INSERT INTO "sqlite_sequence" VALUES('standing',1);
INSERT INTO "sqlite_sequence" VALUES('site_version',1);
INSERT INTO "sqlite_sequence" VALUES('waiter',1);
COMMIT;
