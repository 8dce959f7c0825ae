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
INSERT INTO "admin_action" VALUES(1,'2027-01-04 03:30:00.000000',1,'give_job','2027-01-04 15:00, V2 → V8',NULL);
INSERT INTO "admin_action" VALUES(2,'2027-01-04 03:30:00.000000',1,'give_job','2027-01-04 09:15, V8 → V6',NULL);
INSERT INTO "admin_action" VALUES(3,'2027-01-04 05:38:00.000000',1,'take_out','V4, 2027-01-04 09:08',NULL);
INSERT INTO "admin_action" VALUES(4,'2027-01-04 05:39:00.000000',1,'cancel_booking','#15',NULL);
INSERT INTO "admin_action" VALUES(5,'2027-01-04 05:40:00.000000',1,'cancel_booking','#16',NULL);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
CREATE TABLE board_link (
	digest VARCHAR NOT NULL, 
	person_id BIGINT NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_board_link PRIMARY KEY (digest), 
	CONSTRAINT fk_board_link_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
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
	told JSON, 
	CONSTRAINT fk_booking_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE SET NULL, 
	CONSTRAINT fk_booking_booked_by FOREIGN KEY(booked_by) REFERENCES person (id) ON DELETE SET NULL, 
	CONSTRAINT fk_booking_standing_id FOREIGN KEY(standing_id) REFERENCES standing (id) ON DELETE SET NULL
);
INSERT INTO "booking" VALUES(1,5000000009,NULL,'2027-01-04','Depot','Plant',1,NULL,NULL,0,'booked',NULL,'2027-01-04 04:30:00.000000',NULL,'2027-01-04 04:39:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,'[]','{"promises": [[0, 29983950]], "latest": [29983970], "reminded": 0, "part": null, "expected": 0, "cars": [], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(2,5000000007,NULL,'2027-01-04','Head office',' ',1,60,NULL,0,'booked',NULL,'2027-01-04 05:00:00.000000','2027-01-04 05:55:00.000000','2027-01-04 06:00:00.000000',NULL,NULL,NULL,NULL,'The bank',NULL,NULL,NULL,0,NULL,29984025,'[]','{"promises": [[0, 29983980], [1, 29984035]], "latest": [29983985, 29984040], "reminded": 0, "part": 1, "expected": 29984035, "cars": ["V1"], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(3,5000000001,NULL,'2027-01-04','Head office','Plant',1,60,NULL,0,'booked',NULL,'2027-01-04 05:10:00.000000','2027-01-04 06:30:00.000000','2027-01-04 06:50:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,29984060,'[]','{"promises": [[0, 29983990], [1, 29984070]], "latest": [29984010, 29984100], "reminded": 0, "part": 1, "expected": 29984070, "cars": ["V9"], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(4,5000000002,NULL,'2027-01-04','Head office','Plant',1,NULL,NULL,0,'booked',NULL,'2027-01-04 05:30:00.000000',NULL,'2027-01-04 05:55:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,29984035,'[]','{"promises": [[0, 29984010]], "latest": [29984040], "reminded": 0, "part": null, "expected": 0, "cars": [], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(5,5000000003,NULL,'2027-01-04','Depot','Plant',1,NULL,NULL,0,'booked',NULL,'2027-01-04 05:45:00.000000',NULL,'2027-01-04 05:55:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,29984026,'[]','{"promises": [[0, 29984025]], "latest": [29984045], "reminded": 0, "part": 0, "expected": 29984025, "cars": ["V5"], "car_there": false, "pending": null, "news": "reminder"}');
INSERT INTO "booking" VALUES(6,5000000004,NULL,'2027-01-04','Head office','Depot',1,240,NULL,0,'booked',NULL,'2027-01-04 04:45:00.000000','2027-01-04 09:00:00.000000','2027-01-04 09:15:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,29984210,'[]','{"promises": [[0, 29983965], [1, 29984220]], "latest": [29983980, 29984245], "reminded": 0, "part": 1, "expected": 29984220, "cars": ["V2"], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(7,5000000010,NULL,'2027-01-04','Plant','Head office',2,NULL,NULL,0,'booked',NULL,'2027-01-04 05:40:00.000000',NULL,'2027-01-04 06:00:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,1,0,29984021,'[]','{"promises": [[0, 29984020]], "latest": [29984050], "reminded": 0, "part": 0, "expected": 29984020, "cars": ["V3"], "car_there": false, "pending": null, "news": "stranded"}');
INSERT INTO "booking" VALUES(8,5000000011,NULL,'2027-01-04','Depot','Head office',4,NULL,NULL,0,'booked',NULL,'2027-01-04 05:45:00.000000',NULL,'2027-01-04 06:30:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,29984045,'[]','{"promises": [[0, 29984025]], "latest": [29984050], "reminded": 0, "part": 0, "expected": 29984055, "cars": ["V6"], "car_there": false, "pending": null, "news": "later"}');
INSERT INTO "booking" VALUES(9,5000000005,NULL,'2027-01-04','Head office','Plant',1,45,NULL,0,'booked',NULL,'2027-01-04 07:30:00.000000','2027-01-04 09:15:00.000000','2027-01-04 09:30:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,29984120,'[["Depot", 30]]','{"promises": [[0, 29984130], [1, 29984195], [2, 29984235]], "latest": [29984150, 29984205, 29984260], "reminded": -1, "part": 0, "expected": 29984130, "cars": ["V6"], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(10,5000000006,NULL,'2027-01-04','Head office','Depot',6,NULL,NULL,0,'booked',NULL,'2027-01-04 07:00:00.000000',NULL,'2027-01-04 07:15:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,29984090,'[]','{"promises": [[0, 29984100]], "latest": [29984125], "reminded": -1, "part": 0, "expected": 29984100, "cars": ["V1", "V3"], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(11,5000000008,NULL,'2027-01-04','Head office',' ',1,60,NULL,0,'booked',NULL,'2027-01-04 09:30:00.000000','2027-01-04 10:25:00.000000','2027-01-04 10:30:00.000000',NULL,NULL,NULL,NULL,'The bank',NULL,NULL,NULL,0,NULL,29984066,'[]','{"promises": [[0, 29984250], [1, 29984305]], "latest": [29984255, 29984310], "reminded": -1, "part": 0, "expected": 29984250, "cars": ["V2"], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(12,5000000012,NULL,'2027-01-04','Plant','Depot',1,NULL,NULL,0,'booked',NULL,'2027-01-04 10:30:00.000000',NULL,'2027-01-04 10:40:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,1,NULL,0,NULL,29984300,'[]','{"promises": [[0, 29984310]], "latest": [29984330], "reminded": -1, "part": 0, "expected": 29984310, "cars": ["V7"], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(13,5000000012,NULL,'2027-01-05','Plant','Depot',1,NULL,NULL,0,'booked',NULL,'2027-01-05 10:30:00.000000',NULL,'2027-01-05 10:40:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,1,NULL,0,NULL,29985511,'[]','{"promises": [[0, 29985750]], "latest": [29985770], "reminded": -1, "part": 0, "expected": 29985750, "cars": ["V7"], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(14,5000000013,NULL,'2027-01-04','Head office','Plant',1,NULL,NULL,0,'booked',NULL,'2027-01-04 11:30:00.000000',NULL,'2027-01-04 11:50:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,29984356,'[]','{"promises": [[0, 29984370]], "latest": [29984400], "reminded": -1, "part": 0, "expected": 29984370, "cars": ["V8"], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(15,5000000016,NULL,'2027-01-04','Depot','Head office',6,NULL,NULL,0,'cancelled','A slip','2027-01-04 12:30:00.000000',NULL,'2027-01-04 12:45:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,1,NULL,NULL,'[]','{"promises": [], "latest": [], "reminded": -1, "part": null, "expected": 0, "cars": [], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(16,5000000017,NULL,'2027-01-04','Plant','Head office',1,NULL,NULL,0,'cancelled','No driver','2027-01-04 13:30:00.000000',NULL,'2027-01-04 13:50:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,1,NULL,NULL,'[]','{"promises": [], "latest": [], "reminded": -1, "part": null, "expected": 0, "cars": [], "car_there": false, "pending": null, "news": null}');
INSERT INTO "booking" VALUES(17,5000000018,NULL,'2027-01-04','Head office','Depot',3,NULL,NULL,0,'booked',NULL,'2027-01-04 05:50:00.000000',NULL,'2027-01-04 06:05:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,29984031,'[]','{"promises": [[0, 29984030]], "latest": [29984055], "reminded": 0, "part": 0, "expected": 29984030, "cars": ["V2"], "car_there": true, "pending": null, "news": "car_there"}');
CREATE TABLE card (
	chat_id BIGINT NOT NULL, 
	message_id BIGINT NOT NULL, 
	topic VARCHAR NOT NULL, 
	sent_at DATETIME NOT NULL, digest VARCHAR, 
	CONSTRAINT pk_card PRIMARY KEY (chat_id, message_id)
);
INSERT INTO "card" VALUES(5000000005,4,'ride:9','2027-01-04 04:00:00.000000','06eb909e410562c9');
INSERT INTO "card" VALUES(5000000006,2,'ride:10','2027-01-04 05:38:00.000000','bae5f1137a4d0dad');
INSERT INTO "card" VALUES(5000000008,6,'ride:11','2027-01-04 04:00:00.000000','d3351db2eeb0159b');
INSERT INTO "card" VALUES(5000000012,2,'ride:12','2027-01-04 03:30:00.000000','787664145423c1ae');
INSERT INTO "card" VALUES(5000000013,2,'ride:14','2027-01-04 03:30:00.000000','9809077769ff57e1');
INSERT INTO "card" VALUES(5000000016,2,'ride:15','2027-01-04 05:39:00.000000','238925f6336b77c5');
INSERT INTO "card" VALUES(5000000017,2,'ride:16','2027-01-04 03:30:00.000000','4cb459c3de9a2276');
INSERT INTO "card" VALUES(5000000023,3,'sheet:2027-01-04:V5','2027-01-04 05:20:00.000000','b9bb9757743e9f20');
INSERT INTO "card" VALUES(5000000026,4,'sheet:2027-01-04:V8','2027-01-04 05:00:00.000000','802c1b02fe41d272');
INSERT INTO "card" VALUES(5000000020,4,'sheet:2027-01-04:V2','2027-01-04 05:40:00.000000','c41a848c4b3b9d15');
INSERT INTO "card" VALUES(5000000024,4,'sheet:2027-01-04:V6','2027-01-04 05:37:00.000000','39a906fc4e893015');
INSERT INTO "card" VALUES(5000000027,2,'sheet:2027-01-04:V9','2027-01-04 05:00:00.000000','5e01ade36308b211');
INSERT INTO "card" VALUES(5000000021,2,'job:1','2027-01-04 04:39:00.000000','7d3de66fa15c764d');
INSERT INTO "card" VALUES(5000000009,4,'ride:1','2027-01-04 04:39:00.000000','2911887e49119002');
INSERT INTO "card" VALUES(5000000026,5,'job:6','2027-01-04 05:00:00.000000','f3f76104d07e2ad1');
INSERT INTO "card" VALUES(5000000004,4,'ride:6','2027-01-04 05:00:00.000000','00bc456cf0e2b5e6');
INSERT INTO "card" VALUES(5000000021,3,'undo:5000000021','2027-01-04 04:39:00.000000','9edb12e9d4abb96c');
INSERT INTO "card" VALUES(5000000019,3,'job:2','2027-01-04 05:20:00.000000','a3b1b51c590e5e81');
INSERT INTO "card" VALUES(5000000007,8,'ride:2','2027-01-04 05:20:00.000000','a141f78ec55322fd');
INSERT INTO "card" VALUES(5000000027,3,'job:25','2027-01-04 05:20:00.000000','dcbe99023c6d950d');
INSERT INTO "card" VALUES(5000000001,4,'ride:3','2027-01-04 05:37:00.000000','16733e1b421dff82');
INSERT INTO "card" VALUES(5000000023,4,'job:4','2027-01-04 05:37:00.000000','ea02aaa771449cbc');
INSERT INTO "card" VALUES(5000000002,4,'ride:4','2027-01-04 05:37:00.000000','47843d61ab67e49d');
INSERT INTO "card" VALUES(5000000003,3,'ride:5','2027-01-04 05:37:00.000000','1307907be4209b6c');
INSERT INTO "card" VALUES(5000000024,5,'job:20','2027-01-04 05:37:00.000000','8b4040bbc11e64e2');
INSERT INTO "card" VALUES(1,7,'alert:20','2027-01-04 05:37:00.000000','138d5d199a1c68bf');
INSERT INTO "card" VALUES(5000000011,4,'ride:8','2027-01-04 05:37:00.000000','666a3f0e0d2039f9');
INSERT INTO "card" VALUES(5000000024,6,'undo:5000000024','2027-01-04 05:37:00.000000','d8f1c9b2559c55e8');
INSERT INTO "card" VALUES(5000000022,6,'job:7','2027-01-04 05:38:00.000000','fb13d42011dfb42b');
INSERT INTO "card" VALUES(5000000021,4,'sheet:2027-01-04:V3','2027-01-04 05:38:00.000000','7cb5b22930b980a3');
INSERT INTO "card" VALUES(5000000022,7,'sheet:2027-01-04:V4','2027-01-04 05:38:00.000000','9ebc5737abc6e5bb');
INSERT INTO "card" VALUES(5000000022,8,'sheet:2027-01-05:V4','2027-01-04 05:38:00.000000','28331561b654d906');
INSERT INTO "card" VALUES(5000000025,3,'sheet:2027-01-05:V7','2027-01-04 05:38:00.000000','948895426fbadb63');
INSERT INTO "card" VALUES(5000000010,5,'ride:7','2027-01-04 05:38:00.000000','39682af2fb9a13cf');
INSERT INTO "card" VALUES(5000000021,5,'job:27','2027-01-04 05:38:00.000000','d83cac031ea3c9a3');
INSERT INTO "card" VALUES(1,11,'draft:22','2027-01-04 05:39:00.000000','d81e25f255030b45');
INSERT INTO "card" VALUES(5000000019,5,'sheet:2027-01-04:V1','2027-01-04 05:39:00.000000','450cd2149fdb2e36');
INSERT INTO "card" VALUES(5000000025,4,'sheet:2027-01-04:V7','2027-01-04 05:39:00.000000','b657cbfe47e91cea');
INSERT INTO "card" VALUES(5000000016,3,'loss:15','2027-01-04 05:39:00.000000','b1628dd873be470d');
INSERT INTO "card" VALUES(1,14,'undo:1','2027-01-04 05:39:00.000000','9cd061cdceea075a');
INSERT INTO "card" VALUES(5000000015,2,'draft:24','2027-01-04 05:39:00.000000','4c059906f527609d');
INSERT INTO "card" VALUES(5000000009,6,'draft:25','2027-01-04 05:39:00.000000','17f06aec1572eb0b');
INSERT INTO "card" VALUES(5000000020,5,'job:21','2027-01-04 05:40:00.000000','7c51e6e04f8ab0d7');
INSERT INTO "card" VALUES(5000000018,4,'ride:17','2027-01-04 05:40:00.000000','cba481964192de0c');
CREATE TABLE "demand" (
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
	person_id BIGINT, 
	department VARCHAR, 
	wish JSON, 
	CONSTRAINT fk_demand_booking_id FOREIGN KEY(booking_id) REFERENCES booking (id), 
	CONSTRAINT fk_demand_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE SET NULL
);
INSERT INTO "demand" VALUES(1,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 04:30:00.000000','Depot','Plant',1,NULL,NULL,NULL,1,5000000009,NULL,NULL);
INSERT INTO "demand" VALUES(2,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 05:00:00.000000','Head office',' ',1,60,NULL,NULL,2,5000000007,NULL,NULL);
INSERT INTO "demand" VALUES(3,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 05:10:00.000000','Head office','Plant',1,60,NULL,NULL,3,5000000001,NULL,NULL);
INSERT INTO "demand" VALUES(4,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 05:30:00.000000','Head office','Plant',1,NULL,NULL,NULL,4,5000000002,NULL,NULL);
INSERT INTO "demand" VALUES(5,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 05:45:00.000000','Depot','Plant',1,NULL,NULL,NULL,5,5000000003,NULL,NULL);
INSERT INTO "demand" VALUES(6,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 04:45:00.000000','Head office','Depot',1,240,NULL,NULL,6,5000000004,NULL,NULL);
INSERT INTO "demand" VALUES(7,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 05:30:00.000000','Plant','Head office',2,NULL,NULL,NULL,7,5000000010,NULL,NULL);
INSERT INTO "demand" VALUES(8,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 05:45:00.000000','Depot','Head office',4,NULL,NULL,NULL,8,5000000011,NULL,NULL);
INSERT INTO "demand" VALUES(9,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 07:30:00.000000','Head office','Plant',1,45,NULL,NULL,9,5000000005,NULL,NULL);
INSERT INTO "demand" VALUES(10,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 07:00:00.000000','Head office','Depot',6,NULL,NULL,NULL,10,5000000006,NULL,NULL);
INSERT INTO "demand" VALUES(11,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 09:30:00.000000','Head office',' ',1,60,NULL,NULL,11,5000000008,NULL,NULL);
INSERT INTO "demand" VALUES(12,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 10:30:00.000000','Plant','Depot',1,NULL,NULL,NULL,12,5000000012,NULL,NULL);
INSERT INTO "demand" VALUES(13,'2027-01-04 03:30:00.000000','2027-01-05','2027-01-05 10:30:00.000000','Plant','Depot',1,NULL,NULL,NULL,13,5000000012,NULL,NULL);
INSERT INTO "demand" VALUES(14,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 11:30:00.000000','Head office','Plant',1,NULL,NULL,NULL,14,5000000013,NULL,NULL);
INSERT INTO "demand" VALUES(15,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 12:30:00.000000','Depot','Head office',6,NULL,NULL,NULL,15,5000000016,NULL,NULL);
INSERT INTO "demand" VALUES(16,'2027-01-04 03:30:00.000000','2027-01-04','2027-01-04 13:30:00.000000','Plant','Head office',1,NULL,NULL,NULL,16,5000000017,NULL,NULL);
INSERT INTO "demand" VALUES(17,'2027-01-04 04:00:00.000000','2027-01-04','2027-01-04 05:50:00.000000','Head office','Depot',3,NULL,NULL,NULL,17,5000000018,NULL,NULL);
INSERT INTO "demand" VALUES(18,'2027-01-04 05:37:00.000000','2027-01-04','2027-01-04 05:45:00.000000','Head office','Depot',20,NULL,NULL,'no_vehicle',NULL,5000000014,NULL,'{"origin": "Head office", "destination": "Depot", "passengers": 20, "time": "2027-01-04T05:45:00Z", "dwell": null, "final": null, "together": false, "exact": false, "arrive_by": false, "guest": null, "replaces": null, "demand": null, "until": null, "via": [], "address": null, "note": null, "colleague": null, "standing": null, "reason": null}');
CREATE TABLE draft (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	kind VARCHAR NOT NULL, 
	data JSON NOT NULL, 
	version INTEGER NOT NULL, 
	updated_at DATETIME NOT NULL, 
	CONSTRAINT fk_draft_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "draft" VALUES(24,5000000015,'ride','{"origin": "Depot", "destination": "Plant", "passengers": 1, "time": "2027-01-04T08:30:00Z", "round_trip": false, "dwell": null, "final": null, "address": null, "adding": false, "next_stop": null, "next_stay": null, "via": [], "day": "2027-01-04", "arrive_by": false, "together": false, "guest": null, "replaces": null, "demand": null, "exact": false, "note": null, "colleague": null, "standing": null, "reason": null, "onward": false, "guesses": {"origin": [], "destination": []}, "times": [], "days": [], "dwells": [], "until": [], "sources": {"1": {"before": {"origin": null, "destination": null, "passengers": null, "time": null, "round_trip": null, "dwell": null, "final": null, "address": null, "adding": false, "next_stop": null, "next_stay": null, "via": [], "day": null, "arrive_by": false, "together": false, "guest": null, "replaces": null, "exact": false, "note": null, "colleague": null, "standing": null, "reason": null, "onward": false, "guesses": {}, "times": [], "days": [], "dwells": [], "until": []}, "after": {"origin": "Depot", "destination": "Plant", "passengers": 1, "time": "2027-01-04T08:30:00Z", "round_trip": false, "dwell": null, "final": null, "address": null, "adding": false, "next_stop": null, "next_stay": null, "via": [], "day": "2027-01-04", "arrive_by": false, "together": false, "guest": null, "replaces": null, "exact": false, "note": null, "colleague": null, "standing": null, "reason": null, "onward": false, "guesses": {"origin": [], "destination": []}, "times": [], "days": [], "dwells": [], "until": []}}}, "terms": {"out": ["2027-01-04T08:30:00Z"], "back": [], "waits": false, "latest": ["2027-01-04T08:50:00Z"]}, "requoted": false}',2,'2027-01-04 05:39:00.000000');
INSERT INTO "draft" VALUES(25,5000000009,'ride','{"origin": "Plant", "destination": null, "passengers": null, "time": null, "round_trip": null, "dwell": null, "final": null, "address": null, "adding": false, "next_stop": null, "next_stay": null, "via": [], "day": null, "arrive_by": false, "together": false, "guest": null, "replaces": null, "demand": null, "exact": false, "note": null, "colleague": null, "standing": null, "reason": null, "onward": false, "guesses": {}, "times": [], "days": [], "dwells": [], "until": [], "sources": {"5": {"before": {"origin": null, "destination": null, "passengers": null, "time": null, "round_trip": null, "dwell": null, "final": null, "address": null, "adding": false, "next_stop": null, "next_stay": null, "via": [], "day": null, "arrive_by": false, "together": false, "guest": null, "replaces": null, "exact": false, "note": null, "colleague": null, "standing": null, "reason": null, "onward": false, "guesses": {}, "times": [], "days": [], "dwells": [], "until": []}, "after": {"origin": null, "destination": null, "passengers": null, "time": null, "round_trip": null, "dwell": null, "final": null, "address": null, "adding": false, "next_stop": null, "next_stay": null, "via": [], "day": null, "arrive_by": false, "together": false, "guest": null, "replaces": null, "exact": false, "note": null, "colleague": null, "standing": null, "reason": null, "onward": false, "guesses": {}, "times": [], "days": [], "dwells": [], "until": []}}}, "terms": null, "requoted": false}',2,'2027-01-04 05:39:00.000000');
CREATE TABLE hire (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	vehicle VARCHAR NOT NULL, 
	home VARCHAR NOT NULL, 
	seats INTEGER NOT NULL, 
	days JSON NOT NULL, 
	last_day DATE NOT NULL
);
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
CREATE TABLE invite (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	token VARCHAR NOT NULL, 
	vehicle VARCHAR, 
	expires_at DATETIME NOT NULL, department VARCHAR, 
	CONSTRAINT uq_invite_token UNIQUE (token)
);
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
	done_at DATETIME, 
	due INTEGER, 
	arrivals JSON NOT NULL, 
	told JSON, 
	CONSTRAINT fk_job_driver_id FOREIGN KEY(driver_id) REFERENCES person (id) ON DELETE SET NULL
);
INSERT INTO "job" VALUES(1,'2027-01-04','V3','2027-01-04 04:30:00.000000','2027-01-04 04:30:00.000000','2027-01-04 04:39:00.000000','2027-01-04 03:30:00.000000',NULL,1,1,5000000021,'2027-01-04 04:39:00.000000',NULL,'[[29983950, 29983940]]','{"rides": [[1, 0, 1, "Depot", "Plant", 29983950, 29983970, false, false]], "set_off": 29983950, "news": "reminder", "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(2,'2027-01-04','V1','2027-01-04 05:00:00.000000','2027-01-04 05:00:00.000000','2027-01-04 06:00:00.000000','2027-01-04 03:30:00.000000',NULL,1,1,5000000019,NULL,29984035,'[[29983980, 29983970]]','{"rides": [[2, 0, 1, "Head office", " ", 29983980, 29983985, false, false], [2, 1, 1, " ", "Head office", 29984035, 29984040, true, false]], "set_off": 29983980, "news": "reminder", "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(4,'2027-01-04','V5','2027-01-04 05:30:00.000000','2027-01-04 05:30:00.000000','2027-01-04 05:55:00.000000','2027-01-04 03:30:00.000000',NULL,1,1,5000000023,NULL,29984025,'[[29984010, 29984000]]','{"rides": [[4, 0, 1, "Head office", "Plant", 29984010, 29984040, false, false], [5, 0, 1, "Depot", "Plant", 29984025, 29984045, false, false]], "set_off": 29984010, "news": "reminder", "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(6,'2027-01-04','V8','2027-01-04 04:45:00.000000','2027-01-04 04:45:00.000000','2027-01-04 05:00:00.000000','2027-01-04 03:30:00.000000',NULL,1,1,5000000026,NULL,NULL,'[[29983965, 29983955]]','{"rides": [[6, 0, 1, "Head office", "Depot", 29983965, 29983980, false, false]], "set_off": 29983965, "news": "reminder", "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(10,'2027-01-04','V1','2027-01-04 07:00:00.000000','2027-01-04 07:00:00.000000','2027-01-04 07:15:00.000000','2027-01-04 03:30:00.000000','2027-01-04 07:00:00.000000',0,0,5000000019,NULL,29984090,'[]','{"rides": [[10, 0, 4, "Head office", "Depot", 29984100, 29984125, false, false]], "set_off": 29984100, "news": null, "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(13,'2027-01-04','V7','2027-01-04 10:30:00.000000','2027-01-04 10:30:00.000000','2027-01-04 10:40:00.000000','2027-01-04 03:30:00.000000','2027-01-04 10:30:00.000000',0,0,5000000025,NULL,29984300,'[]','{"rides": [[12, 0, 1, "Plant", "Depot", 29984310, 29984330, false, false]], "set_off": 29984310, "news": null, "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(19,'2027-01-04','V8','2027-01-04 11:30:00.000000','2027-01-04 11:15:00.000000','2027-01-04 11:50:00.000000','2027-01-04 03:30:00.000000','2027-01-04 11:15:00.000000',0,0,5000000026,NULL,29984345,'[]','{"rides": [[14, 0, 1, "Head office", "Plant", 29984370, 29984400, false, true]], "set_off": 29984355, "news": null, "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(20,'2027-01-04','V6','2027-01-04 06:15:00.000000','2027-01-04 06:15:00.000000','2027-01-04 06:30:00.000000','2027-01-04 03:30:00.000000','2027-01-04 05:45:00.000000',1,1,5000000024,NULL,29984025,'[]','{"rides": [[8, 0, 4, "Depot", "Head office", 29984025, 29984050, false, true]], "set_off": 29984055, "news": "reminder", "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 30}');
INSERT INTO "job" VALUES(21,'2027-01-04','V2','2027-01-04 05:50:00.000000','2027-01-04 05:50:00.000000','2027-01-04 06:05:00.000000','2027-01-04 04:00:00.000000','2027-01-04 05:50:00.000000',1,1,5000000020,NULL,29984030,'[[29984030, 29984020]]','{"rides": [[17, 0, 3, "Head office", "Depot", 29984030, 29984055, false, false]], "set_off": 29984030, "news": "reminder", "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(22,'2027-01-04','V2','2027-01-04 09:00:00.000000','2027-01-04 09:00:00.000000','2027-01-04 09:15:00.000000','2027-01-04 04:00:00.000000','2027-01-04 09:00:00.000000',0,0,5000000020,NULL,29984210,'[]','{"rides": [[6, 1, 1, "Depot", "Head office", 29984220, 29984245, false, false]], "set_off": 29984220, "news": null, "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(23,'2027-01-04','V2','2027-01-04 09:30:00.000000','2027-01-04 09:30:00.000000','2027-01-04 10:30:00.000000','2027-01-04 04:00:00.000000','2027-01-04 09:30:00.000000',0,0,5000000020,NULL,29984240,'[]','{"rides": [[11, 0, 1, "Head office", " ", 29984250, 29984255, false, false], [11, 1, 1, " ", "Head office", 29984305, 29984310, true, false]], "set_off": 29984250, "news": null, "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(24,'2027-01-04','V6','2027-01-04 07:30:00.000000','2027-01-04 07:30:00.000000','2027-01-04 09:30:00.000000','2027-01-04 04:00:00.000000','2027-01-04 07:30:00.000000',0,0,5000000024,NULL,29984120,'[]','{"rides": [[9, 0, 1, "Head office", "Plant", 29984130, 29984150, false, false], [9, 1, 1, "Plant", "Depot", 29984195, 29984205, true, false], [9, 2, 1, "Depot", "Head office", 29984235, 29984260, true, false]], "set_off": 29984130, "news": null, "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(25,'2027-01-04','V9','2027-01-04 05:10:00.000000','2027-01-04 05:10:00.000000','2027-01-04 06:50:00.000000','2027-01-04 04:00:00.000000',NULL,1,1,5000000027,NULL,29984060,'[[29983990, 29983980]]','{"rides": [[3, 0, 1, "Head office", "Plant", 29983990, 29984010, false, false], [3, 1, 1, "Plant", "Head office", 29984070, 29984100, true, false]], "set_off": 29983990, "news": "reminder", "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(27,'2027-01-04','V3','2027-01-04 05:40:00.000000','2027-01-04 05:40:00.000000','2027-01-04 06:00:00.000000','2027-01-04 05:38:00.000000','2027-01-04 05:41:00.000000',1,0,5000000021,NULL,29984021,'[]','{"rides": [[7, 0, 2, "Plant", "Head office", 29984020, 29984050, false, false]], "set_off": 29984020, "news": "new", "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(28,'2027-01-04','V3','2027-01-04 07:00:00.000000','2027-01-04 07:00:00.000000','2027-01-04 07:15:00.000000','2027-01-04 05:38:00.000000','2027-01-04 07:00:00.000000',0,0,5000000021,NULL,29984090,'[]','{"rides": [[10, 0, 2, "Head office", "Depot", 29984100, 29984125, false, false]], "set_off": 29984100, "news": null, "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
INSERT INTO "job" VALUES(29,'2027-01-05','V7','2027-01-05 10:30:00.000000','2027-01-05 10:30:00.000000','2027-01-05 10:40:00.000000','2027-01-04 05:38:00.000000','2027-01-05 10:30:00.000000',0,0,5000000025,NULL,29985740,'[]','{"rides": [[13, 0, 1, "Plant", "Depot", 29985750, 29985770, false, false]], "set_off": 29985750, "news": null, "added": [], "removed": [], "put_off": [], "was_set_off": null, "way_back": 0, "late": 0}');
CREATE TABLE leg (
	vehicle VARCHAR NOT NULL, 
	origin VARCHAR NOT NULL, 
	destination VARCHAR NOT NULL, 
	departs_at DATETIME NOT NULL, 
	arrives_at DATETIME NOT NULL, 
	CONSTRAINT pk_leg PRIMARY KEY (vehicle, departs_at)
);
INSERT INTO "leg" VALUES('V1','Head office',' ','2027-01-04 05:00:00.000000','2027-01-04 05:05:00.000000');
INSERT INTO "leg" VALUES('V1',' ','Head office','2027-01-04 05:55:00.000000','2027-01-04 06:00:00.000000');
INSERT INTO "leg" VALUES('V5','Depot','Plant','2027-01-04 05:45:00.000000','2027-01-04 05:55:00.000000');
INSERT INTO "leg" VALUES('V5','Head office','Depot','2027-01-04 05:30:00.000000','2027-01-04 05:45:00.000000');
INSERT INTO "leg" VALUES('V8','Head office','Depot','2027-01-04 04:45:00.000000','2027-01-04 05:00:00.000000');
INSERT INTO "leg" VALUES('V1','Head office','Depot','2027-01-04 07:00:00.000000','2027-01-04 07:15:00.000000');
INSERT INTO "leg" VALUES('V7','Plant','Depot','2027-01-04 10:30:00.000000','2027-01-04 10:40:00.000000');
INSERT INTO "leg" VALUES('V8','Head office','Plant','2027-01-04 11:30:00.000000','2027-01-04 11:50:00.000000');
INSERT INTO "leg" VALUES('V8','Depot','Head office','2027-01-04 11:15:00.000000','2027-01-04 11:30:00.000000');
INSERT INTO "leg" VALUES('V2','Depot','Head office','2027-01-04 09:00:00.000000','2027-01-04 09:15:00.000000');
INSERT INTO "leg" VALUES('V2',' ','Head office','2027-01-04 10:25:00.000000','2027-01-04 10:30:00.000000');
INSERT INTO "leg" VALUES('V2','Head office',' ','2027-01-04 09:30:00.000000','2027-01-04 09:35:00.000000');
INSERT INTO "leg" VALUES('V2','Head office','Depot','2027-01-04 05:50:00.000000','2027-01-04 06:05:00.000000');
INSERT INTO "leg" VALUES('V6','Depot','Head office','2027-01-04 09:15:00.000000','2027-01-04 09:30:00.000000');
INSERT INTO "leg" VALUES('V6','Head office','Plant','2027-01-04 07:30:00.000000','2027-01-04 07:50:00.000000');
INSERT INTO "leg" VALUES('V6','Plant','Depot','2027-01-04 08:35:00.000000','2027-01-04 08:45:00.000000');
INSERT INTO "leg" VALUES('V9','Plant','Head office','2027-01-04 06:30:00.000000','2027-01-04 06:50:00.000000');
INSERT INTO "leg" VALUES('V9','Head office','Plant','2027-01-04 05:10:00.000000','2027-01-04 05:30:00.000000');
INSERT INTO "leg" VALUES('V3','Depot','Plant','2027-01-04 04:30:00.000000','2027-01-04 04:39:00.000000');
INSERT INTO "leg" VALUES('V6','Depot','Head office','2027-01-04 06:15:00.000000','2027-01-04 06:30:00.000000');
INSERT INTO "leg" VALUES('V3','Head office','Depot','2027-01-04 07:00:00.000000','2027-01-04 07:15:00.000000');
INSERT INTO "leg" VALUES('V3','Plant','Head office','2027-01-04 05:40:00.000000','2027-01-04 06:00:00.000000');
INSERT INTO "leg" VALUES('V4','Plant','Head office','2027-01-04 05:30:00.000000','2027-01-04 05:50:00.000000');
INSERT INTO "leg" VALUES('V7','Plant','Depot','2027-01-05 10:30:00.000000','2027-01-05 10:40:00.000000');
CREATE TABLE mark (
	"key" VARCHAR NOT NULL, 
	at DATETIME NOT NULL, 
	CONSTRAINT pk_mark PRIMARY KEY ("key")
);
INSERT INTO "mark" VALUES('config:2977565399','2027-01-04 04:30:00.000000');
INSERT INTO "mark" VALUES('menus:7000000001:2027-01-04','2027-01-04 04:30:00.000000');
CREATE TABLE outage (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	vehicle VARCHAR NOT NULL, 
	starts_at DATETIME NOT NULL, 
	ends_at DATETIME
);
INSERT INTO "outage" VALUES(1,'V4','2027-01-04 05:38:00.000000',NULL);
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
INSERT INTO "outbox" VALUES(316,5000000023,'sheet','{"day": "2027-01-04", "vehicle": "V5"}','silent','sheet:2027-01-04:V5','2027-01-04 05:40:00.000000',NULL,0);
INSERT INTO "outbox" VALUES(317,5000000017,'ride_cancelled','{"booking": 16}','loud','loss:16','2027-01-04 13:30:00.000000',NULL,0);
INSERT INTO "outbox" VALUES(318,5000000017,'ride','{"booking": 16}','correction','ride:16','2027-01-04 05:40:00.000000',NULL,0);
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
	phone VARCHAR, 
	CONSTRAINT pk_person PRIMARY KEY (id)
);
INSERT INTO "person" VALUES(1,'Maryam',0,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000001,'Ali',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000002,'Sara',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000003,'Omid',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000004,'Leila',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000005,'Nima',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000006,'Parisa',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000007,'Kian',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000008,'Mina',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000009,'Dara',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000010,'Roya',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000011,'Babak',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000012,'Shirin',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000013,'Farid',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000014,'Yas',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000015,'Taraneh',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000016,'Navid',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000017,'Golnar',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000018,'Peyman',1,0,NULL,'en',1,NULL,0,NULL,NULL);
INSERT INTO "person" VALUES(5000000019,'Reza',1,0,NULL,'en',1,'2027-01-04',0,NULL,NULL);
INSERT INTO "person" VALUES(5000000020,'Hamid',1,0,NULL,'en',1,'2027-01-04',0,NULL,NULL);
INSERT INTO "person" VALUES(5000000021,'Javad',1,0,NULL,'en',1,'2027-01-04',0,NULL,NULL);
INSERT INTO "person" VALUES(5000000022,'Karim',1,0,NULL,'en',1,'2027-01-04',0,NULL,NULL);
INSERT INTO "person" VALUES(5000000023,'Majid',1,0,NULL,'en',1,'2027-01-04',0,NULL,NULL);
INSERT INTO "person" VALUES(5000000024,'Naser',1,0,NULL,'en',1,'2027-01-04',0,NULL,NULL);
INSERT INTO "person" VALUES(5000000025,'Saeed',1,0,NULL,'en',1,'2027-01-04',0,NULL,NULL);
INSERT INTO "person" VALUES(5000000026,'Vahid',1,0,NULL,'en',1,'2027-01-04',0,NULL,NULL);
INSERT INTO "person" VALUES(5000000027,'Behzad',1,0,NULL,'en',1,'2027-01-04',0,NULL,NULL);
CREATE TABLE position (
	vehicle VARCHAR NOT NULL, 
	station VARCHAR NOT NULL, 
	revision VARCHAR NOT NULL, 
	free_at DATETIME NOT NULL, 
	frozen_until DATETIME NOT NULL, 
	CONSTRAINT pk_position PRIMARY KEY (vehicle)
);
INSERT INTO "position" VALUES('V8','Head office','24f1c6ab69bfaba9','2027-01-04 04:35:00.000000','2027-01-04 04:45:00.000000');
INSERT INTO "position" VALUES('V9','Head office','32656de0b0d80849','2027-01-04 05:00:00.000000','2027-01-04 06:30:00.000000');
INSERT INTO "position" VALUES('V6','Depot','2f870e41bcbb55cd','2027-01-04 06:15:00.000000','2027-01-04 05:45:00.000000');
INSERT INTO "position" VALUES('V3','Plant','66afab40da5a80d1','2027-01-04 04:39:00.000000','2027-01-04 05:40:00.000000');
INSERT INTO "position" VALUES('V4','Head office','66afab40da5a80d1','2027-01-04 05:50:00.000000','2027-01-04 05:30:00.000000');
INSERT INTO "position" VALUES('V1',' ','88f9eb0f07da7477','2027-01-04 05:05:00.000000','2027-01-04 05:55:00.000000');
INSERT INTO "position" VALUES('V7','Plant','88f9eb0f07da7477','1970-01-01 00:00:00.000000','1970-01-01 00:00:00.000000');
INSERT INTO "position" VALUES('V2','Head office','170143ebf9df29cb','2027-01-04 05:40:00.000000','2027-01-04 05:50:00.000000');
INSERT INTO "position" VALUES('V5','Depot','2e2180310bab0e42','2027-01-04 05:45:00.000000','2027-01-04 05:45:00.000000');
CREATE TABLE posting (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	vehicle VARCHAR NOT NULL, 
	weekdays INTEGER NOT NULL, 
	days JSON NOT NULL, 
	hours JSON NOT NULL, 
	CONSTRAINT fk_posting_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "posting" VALUES(1,5000000019,'V1',127,'[]','[]');
INSERT INTO "posting" VALUES(2,5000000020,'V2',127,'[]','[]');
INSERT INTO "posting" VALUES(3,5000000021,'V3',127,'[]','[]');
INSERT INTO "posting" VALUES(4,5000000022,'V4',127,'[]','[]');
INSERT INTO "posting" VALUES(5,5000000023,'V5',127,'[]','[]');
INSERT INTO "posting" VALUES(6,5000000024,'V6',127,'[]','[]');
INSERT INTO "posting" VALUES(7,5000000025,'V7',127,'[]','[]');
INSERT INTO "posting" VALUES(8,5000000026,'V8',127,'[]','[]');
INSERT INTO "posting" VALUES(9,5000000027,'V9',127,'[]','[]');
CREATE TABLE reservation (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	vehicle VARCHAR NOT NULL, 
	CONSTRAINT uq_reservation_vehicle UNIQUE (vehicle)
);
CREATE TABLE seat (
	vehicle VARCHAR NOT NULL, 
	origin VARCHAR NOT NULL, 
	destination VARCHAR NOT NULL, 
	departs_at DATETIME NOT NULL, 
	promised_at DATETIME NOT NULL, 
	latest_at DATETIME NOT NULL, 
	place INTEGER NOT NULL, 
	booking_id INTEGER NOT NULL, 
	part INTEGER NOT NULL, 
	passengers INTEGER NOT NULL, 
	awaited BOOLEAN NOT NULL, 
	pinned BOOLEAN NOT NULL, 
	CONSTRAINT pk_seat PRIMARY KEY (vehicle, departs_at, place), 
	CONSTRAINT fk_seat_booking_id FOREIGN KEY(booking_id) REFERENCES booking (id)
);
INSERT INTO "seat" VALUES('V1','Head office',' ','2027-01-04 05:00:00.000000','2027-01-04 05:00:00.000000','2027-01-04 05:05:00.000000',0,2,0,1,0,0);
INSERT INTO "seat" VALUES('V1',' ','Head office','2027-01-04 05:55:00.000000','2027-01-04 05:55:00.000000','2027-01-04 06:00:00.000000',0,2,1,1,1,0);
INSERT INTO "seat" VALUES('V5','Head office','Plant','2027-01-04 05:45:00.000000','2027-01-04 05:30:00.000000','2027-01-04 06:00:00.000000',0,4,0,1,0,0);
INSERT INTO "seat" VALUES('V5','Depot','Plant','2027-01-04 05:45:00.000000','2027-01-04 05:45:00.000000','2027-01-04 06:05:00.000000',1,5,0,1,0,0);
INSERT INTO "seat" VALUES('V5','Head office','Plant','2027-01-04 05:30:00.000000','2027-01-04 05:30:00.000000','2027-01-04 06:00:00.000000',0,4,0,1,0,0);
INSERT INTO "seat" VALUES('V8','Head office','Depot','2027-01-04 04:45:00.000000','2027-01-04 04:45:00.000000','2027-01-04 05:00:00.000000',0,6,0,1,0,0);
INSERT INTO "seat" VALUES('V1','Head office','Depot','2027-01-04 07:00:00.000000','2027-01-04 07:00:00.000000','2027-01-04 07:25:00.000000',0,10,0,4,0,0);
INSERT INTO "seat" VALUES('V7','Plant','Depot','2027-01-04 10:30:00.000000','2027-01-04 10:30:00.000000','2027-01-04 10:50:00.000000',0,12,0,1,0,0);
INSERT INTO "seat" VALUES('V8','Head office','Plant','2027-01-04 11:30:00.000000','2027-01-04 11:30:00.000000','2027-01-04 12:00:00.000000',0,14,0,1,0,1);
INSERT INTO "seat" VALUES('V2','Depot','Head office','2027-01-04 09:00:00.000000','2027-01-04 09:00:00.000000','2027-01-04 09:25:00.000000',0,6,1,1,0,0);
INSERT INTO "seat" VALUES('V2',' ','Head office','2027-01-04 10:25:00.000000','2027-01-04 10:25:00.000000','2027-01-04 10:30:00.000000',0,11,1,1,1,0);
INSERT INTO "seat" VALUES('V2','Head office',' ','2027-01-04 09:30:00.000000','2027-01-04 09:30:00.000000','2027-01-04 09:35:00.000000',0,11,0,1,0,0);
INSERT INTO "seat" VALUES('V2','Head office','Depot','2027-01-04 05:50:00.000000','2027-01-04 05:50:00.000000','2027-01-04 06:15:00.000000',0,17,0,3,0,0);
INSERT INTO "seat" VALUES('V6','Depot','Head office','2027-01-04 09:15:00.000000','2027-01-04 09:15:00.000000','2027-01-04 09:40:00.000000',0,9,2,1,1,0);
INSERT INTO "seat" VALUES('V6','Head office','Plant','2027-01-04 07:30:00.000000','2027-01-04 07:30:00.000000','2027-01-04 07:50:00.000000',0,9,0,1,0,0);
INSERT INTO "seat" VALUES('V6','Plant','Depot','2027-01-04 08:35:00.000000','2027-01-04 08:35:00.000000','2027-01-04 08:45:00.000000',0,9,1,1,1,0);
INSERT INTO "seat" VALUES('V9','Plant','Head office','2027-01-04 06:30:00.000000','2027-01-04 06:30:00.000000','2027-01-04 07:00:00.000000',0,3,1,1,1,0);
INSERT INTO "seat" VALUES('V9','Head office','Plant','2027-01-04 05:10:00.000000','2027-01-04 05:10:00.000000','2027-01-04 05:30:00.000000',0,3,0,1,0,0);
INSERT INTO "seat" VALUES('V3','Depot','Plant','2027-01-04 04:30:00.000000','2027-01-04 04:30:00.000000','2027-01-04 04:50:00.000000',0,1,0,1,0,0);
INSERT INTO "seat" VALUES('V6','Depot','Head office','2027-01-04 06:15:00.000000','2027-01-04 05:45:00.000000','2027-01-04 06:10:00.000000',0,8,0,4,0,1);
INSERT INTO "seat" VALUES('V3','Head office','Depot','2027-01-04 07:00:00.000000','2027-01-04 07:00:00.000000','2027-01-04 07:25:00.000000',0,10,0,2,0,0);
INSERT INTO "seat" VALUES('V3','Plant','Head office','2027-01-04 05:40:00.000000','2027-01-04 05:40:00.000000','2027-01-04 06:10:00.000000',0,7,0,2,0,0);
INSERT INTO "seat" VALUES('V7','Plant','Depot','2027-01-05 10:30:00.000000','2027-01-05 10:30:00.000000','2027-01-05 10:50:00.000000',0,13,0,1,0,0);
CREATE TABLE "service_day" (
	day DATE NOT NULL, 
	closed BOOLEAN NOT NULL, 
	CONSTRAINT pk_service_day PRIMARY KEY (day)
);
CREATE TABLE standing (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	wish JSON NOT NULL, 
	weekdays INTEGER NOT NULL, 
	booked_through DATE NOT NULL, 
	last_day DATE, 
	CONSTRAINT fk_standing_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "standing" VALUES(1,5000000012,'{"origin": "Plant", "destination": "Depot", "passengers": 1, "time": "2027-01-04T10:30:00Z", "dwell": null, "final": null, "together": false, "exact": false, "arrive_by": false, "guest": null, "replaces": null, "demand": null, "until": null, "via": [], "address": null, "note": null, "colleague": null, "standing": null, "reason": null}',3,'2027-01-06',NULL);
CREATE TABLE undo (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	until DATETIME NOT NULL, 
	"before" JSON NOT NULL, 
	CONSTRAINT fk_undo_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "undo" VALUES(1,5000000021,'2027-01-04 04:49:00.000000','{"plan": {"then": 29983959, "rides": {}, "left": {"1": [[0, 29983950, 1]]}, "vehicle": "V3", "position": ["Plant", 29983960], "legs": [["Depot", "Plant", 29983950, 29983960, [[1, 0, 1, "Depot", "Plant", 29983950, 29983970, false, false]]]], "since": 29983950, "until": 29983960}, "marks": {"job": 1, "arrivals": [[29983950, 29983940]], "done_at": null}, "outage": null, "day": null, "harmed": []}');
INSERT INTO "undo" VALUES(2,5000000024,'2027-01-04 05:47:00.000000','{"plan": {"then": 29984017, "rides": {}, "left": {"8": [[0, 29984025, 4]]}, "vehicle": "V6", "position": ["Depot", 0], "legs": [["Depot", "Head office", 29984025, 29984040, [[8, 0, 4, "Depot", "Head office", 29984025, 29984050, false, true]]]], "since": 29984017, "until": 29984056}, "marks": {"job": 20, "arrivals": [], "done_at": null}, "outage": null, "day": null, "harmed": []}');
INSERT INTO "undo" VALUES(3,1,'2027-01-04 05:48:00.000000','{"plan": {"then": 29984018, "rides": {"V1": [[10, 0, 4, "Head office", "Depot", 29984100, 29984125, false, false]], "V7": [[15, 0, 2, "Depot", "Head office", 29984430, 29984455, false, false]]}, "left": {"7": [[0, 29984020, 2]], "10": [[0, 29984100, 6]], "13": [[0, 29985750, 1]], "15": [[0, 29984430, 6]]}, "vehicle": "V4", "position": ["Head office", 29984030], "legs": [["Plant", "Head office", 29984010, 29984030, [[7, 0, 2, "Plant", "Head office", 29984010, 29984040, false, false]]], ["Head office", "Depot", 29984100, 29984115, [[10, 0, 2, "Head office", "Depot", 29984100, 29984125, false, false]]], ["Depot", "Head office", 29984430, 29984445, [[15, 0, 4, "Depot", "Head office", 29984430, 29984455, false, false]]], ["Plant", "Depot", 29985750, 29985760, [[13, 0, 1, "Plant", "Depot", 29985750, 29985770, false, false]]]], "since": 29984010, "until": 29985760}, "marks": null, "outage": 1, "day": null, "harmed": [7]}');
INSERT INTO "undo" VALUES(4,1,'2027-01-04 05:49:00.000000','{"plan": {"then": 29984019, "rides": {"V1": [[15, 0, 4, "Depot", "Head office", 29984430, 29984455, false, false]], "V7": [[15, 0, 2, "Depot", "Head office", 29984430, 29984455, false, false]]}, "left": {"15": []}, "vehicle": null, "position": null, "legs": [], "since": 0, "until": 0}, "marks": null, "outage": null, "day": null, "harmed": [15]}');
INSERT INTO "undo" VALUES(5,1,'2027-01-04 05:50:00.000000','{"plan": {"then": 29984020, "rides": {"V5": [[16, 0, 1, "Plant", "Head office", 29984490, 29984520, false, false]]}, "left": {"16": []}, "vehicle": null, "position": null, "legs": [], "since": 0, "until": 0}, "marks": null, "outage": null, "day": null, "harmed": [16]}');
CREATE TABLE waiter (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	person_id BIGINT NOT NULL, 
	day DATE NOT NULL, 
	wish JSON NOT NULL, 
	offered_until DATETIME, 
	tried_on VARCHAR, 
	CONSTRAINT fk_waiter_person_id FOREIGN KEY(person_id) REFERENCES person (id) ON DELETE CASCADE
);
INSERT INTO "waiter" VALUES(1,5000000014,'2027-01-04','{"origin": "Head office", "destination": "Depot", "passengers": 20, "time": "2027-01-04T05:45:00Z", "dwell": null, "final": null, "together": false, "exact": false, "arrive_by": false, "guest": null, "replaces": null, "demand": 18, "until": null, "via": [], "address": null, "note": null, "colleague": null, "standing": null, "reason": null}',NULL,'1231398432');
CREATE INDEX ix_card_topic ON card (topic);
CREATE INDEX ix_inbox_chat_id ON inbox (chat_id);
CREATE INDEX ix_inbox_handled ON inbox (handled);
CREATE INDEX ix_outbox_chat_id ON outbox (chat_id);
CREATE INDEX ix_draft_person_id ON draft (person_id);
CREATE INDEX ix_waiter_day ON waiter (day);
CREATE INDEX ix_leg_departs_at ON leg (departs_at);
CREATE INDEX ix_seat_booking_id ON seat (booking_id);
CREATE INDEX ix_booking_day ON booking (day);
CREATE INDEX ix_booking_person_id ON booking (person_id);
CREATE INDEX ix_booking_open ON booking (person_id, ends_at);
CREATE INDEX ix_job_day ON job (day, vehicle);
CREATE INDEX ix_demand_booking_id ON demand (booking_id);
CREATE INDEX ix_demand_day ON demand (day);
CREATE INDEX ix_booking_booked_by ON booking (booked_by);
CREATE INDEX ix_booking_standing_id ON booking (standing_id);
CREATE INDEX ix_booking_due ON booking (due);
CREATE INDEX ix_job_driver_id ON job (driver_id);
CREATE INDEX ix_job_due ON job (due);
CREATE INDEX ix_standing_person_id ON standing (person_id);
CREATE INDEX ix_standing_booked_through ON standing (booked_through);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('booking',17);
INSERT INTO "sqlite_sequence" VALUES('job',29);
INSERT INTO "sqlite_sequence" VALUES('demand',18);
INSERT INTO "sqlite_sequence" VALUES('inbox',97);
INSERT INTO "sqlite_sequence" VALUES('outbox',318);
INSERT INTO "sqlite_sequence" VALUES('posting',9);
INSERT INTO "sqlite_sequence" VALUES('draft',25);
INSERT INTO "sqlite_sequence" VALUES('standing',1);
INSERT INTO "sqlite_sequence" VALUES('admin_action',5);
INSERT INTO "sqlite_sequence" VALUES('undo',5);
INSERT INTO "sqlite_sequence" VALUES('waiter',1);
INSERT INTO "sqlite_sequence" VALUES('outage',1);
COMMIT;
