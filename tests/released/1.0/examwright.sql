BEGIN TRANSACTION;
CREATE TABLE access_code (
	student_id TEXT NOT NULL, 
	folded_id TEXT NOT NULL, 
	hashed TEXT NOT NULL, 
	issued_at DATETIME NOT NULL, 
	CONSTRAINT pk_access_code PRIMARY KEY (student_id)
);
CREATE TABLE added_template (
	template_id TEXT NOT NULL, 
	version TEXT NOT NULL, 
	path TEXT NOT NULL, 
	CONSTRAINT pk_added_template PRIMARY KEY (template_id), 
	CONSTRAINT fk_added_template_version FOREIGN KEY(version) REFERENCES template_version (digest)
);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0004');
CREATE TABLE decision (
	id INTEGER NOT NULL, 
	exam_id INTEGER NOT NULL, 
	paper_id INTEGER, 
	form INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	action TEXT NOT NULL, 
	why TEXT NOT NULL, 
	decided_by TEXT NOT NULL, 
	marks BIGINT, 
	typed TEXT, 
	decided_at DATETIME NOT NULL, 
	CONSTRAINT pk_decision PRIMARY KEY (id), 
	CONSTRAINT ck_decision_marks_when_marked CHECK ((action = 'mark') = (marks IS NOT NULL)), 
	CONSTRAINT fk_decision_exam_id FOREIGN KEY(exam_id) REFERENCES exam (id), 
	CONSTRAINT fk_decision_paper_id FOREIGN KEY(paper_id) REFERENCES paper (id)
);
INSERT INTO "decision" VALUES(1,1,1,0,'3d','mark','By the rubric','A. Marker',15000,'Drag.','2026-12-20 07:28:26.513083');
CREATE TABLE drill_memory (
	learner TEXT NOT NULL, 
	template_id TEXT NOT NULL, 
	tries INTEGER NOT NULL, 
	hints INTEGER NOT NULL, 
	marks BIGINT NOT NULL, 
	out_of BIGINT NOT NULL, 
	strength DOUBLE NOT NULL, 
	stability DOUBLE NOT NULL, 
	difficulty DOUBLE NOT NULL, 
	state TEXT NOT NULL, 
	tried_at DATETIME NOT NULL, 
	due_at DATETIME NOT NULL, 
	CONSTRAINT pk_drill_memory PRIMARY KEY (learner, template_id), 
	CONSTRAINT ck_drill_memory_was_tried CHECK (tries > 0)
);
CREATE TABLE drill_try (
	id TEXT NOT NULL, 
	learner TEXT NOT NULL, 
	version TEXT NOT NULL, 
	template_id TEXT NOT NULL, 
	changes TEXT NOT NULL, 
	variant TEXT NOT NULL, 
	work JSON NOT NULL, 
	moves INTEGER NOT NULL, 
	begun_at DATETIME NOT NULL, 
	finished_at DATETIME, 
	CONSTRAINT pk_drill_try PRIMARY KEY (id), 
	CONSTRAINT fk_drill_try_version FOREIGN KEY(version) REFERENCES template_version (digest)
);
CREATE TABLE earlier_response (
	id INTEGER NOT NULL, 
	paper_id INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	typed TEXT NOT NULL, 
	source TEXT NOT NULL, 
	verdict TEXT NOT NULL, 
	cause TEXT NOT NULL, 
	marks BIGINT NOT NULL, 
	recorded_at DATETIME NOT NULL, 
	replaced_at DATETIME NOT NULL, 
	CONSTRAINT pk_earlier_response PRIMARY KEY (id), 
	CONSTRAINT fk_earlier_response_paper_id FOREIGN KEY(paper_id) REFERENCES paper (id)
);
CREATE TABLE exam (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	folded_name TEXT NOT NULL, 
	revision INTEGER NOT NULL, 
	seed TEXT NOT NULL, 
	blueprint TEXT NOT NULL, 
	heading JSON NOT NULL, 
	logo BLOB NOT NULL, 
	layout JSON NOT NULL, 
	rules JSON NOT NULL, 
	forms JSON NOT NULL, 
	built_at DATETIME NOT NULL, 
	replaced_at DATETIME, 
	CONSTRAINT pk_exam PRIMARY KEY (id), 
	CONSTRAINT uq_exam_folded_name UNIQUE (folded_name)
);
INSERT INTO "exam" VALUES(1,'old','old',1,'1','format = 1
id = "old"
title = "An exam from release 1.0"
forms = 2

[marking]
follow_through = "1/2"
negative = "1/4"

[[section]]
answer_any = 2
marks_each = 6

[[section.question]]
use = "old/tie-bar"
given.P = { to = 60 }
outcome = "CO1"

[[section.question]]
use = "old/fuse"

[[section.question]]
use = "old/ball"
','{"title": "An exam from release 1.0", "course_code": "", "course_name": "", "institution": "", "programme": "", "semester": "", "date": "", "time": "", "minutes": null, "weightage": "", "instructions": []}',X'','{"page": "A4", "answers": "in-place", "outcome_tags": false, "bloom_tags": false, "target_split": {"easy": 60, "medium": 20, "hard": 20}}','{"follow_through": "0.5", "mistake_credit": "0", "slip_credit": "0", "decimal_mark": null}','[{"name": "A", "sections": [{"title": "", "rubric": "", "answer_any": 2, "entries": [[{"number": 1, "pieces": [{"index": 0, "outcome": "CO1", "request": 0, "items": [{"label": "1a", "step": "sigma", "negative": "0"}, {"label": "1b", "step": "fos", "negative": "0"}]}]}], [{"number": 2, "pieces": [{"index": 1, "outcome": "", "request": 1, "items": [{"label": "2a", "step": "I", "negative": "0.75"}, {"label": "2b", "step": "fuse", "negative": "0"}]}]}], [{"number": 3, "pieces": [{"index": 2, "outcome": "", "request": 2, "items": [{"label": "3a", "step": "h", "negative": "0.25"}, {"label": "3b", "step": "roof", "negative": "0.25"}, {"label": "3c", "step": "top", "negative": "0.5"}, {"label": "3d", "step": "air", "negative": "0"}]}]}]]}]}, {"name": "B", "sections": [{"title": "", "rubric": "", "answer_any": 2, "entries": [[{"number": 1, "pieces": [{"index": 0, "outcome": "", "request": 1, "items": [{"label": "1a", "step": "I", "negative": "0.75"}, {"label": "1b", "step": "fuse", "negative": "0"}]}]}], [{"number": 2, "pieces": [{"index": 1, "outcome": "", "request": 2, "items": [{"label": "2a", "step": "h", "negative": "0.25"}, {"label": "2b", "step": "roof", "negative": "0.25"}, {"label": "2c", "step": "top", "negative": "0.5"}, {"label": "2d", "step": "air", "negative": "0"}]}]}], [{"number": 3, "pieces": [{"index": 2, "outcome": "CO1", "request": 0, "items": [{"label": "3a", "step": "sigma", "negative": "0"}, {"label": "3b", "step": "fos", "negative": "0"}]}]}]]}]}]','2026-12-20 07:28:18.935732',NULL);
CREATE TABLE exam_file (
	exam_id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	revision INTEGER NOT NULL, 
	size INTEGER NOT NULL, 
	made_at DATETIME NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_exam_file PRIMARY KEY (exam_id, name), 
	CONSTRAINT fk_exam_file_exam_id FOREIGN KEY(exam_id) REFERENCES exam (id)
);
CREATE TABLE failed_sign_in (
	id INTEGER NOT NULL, 
	account TEXT NOT NULL, 
	origin TEXT NOT NULL, 
	failed_at DATETIME NOT NULL, 
	CONSTRAINT pk_failed_sign_in PRIMARY KEY (id)
);
CREATE TABLE job (
	id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	exam TEXT NOT NULL, 
	state TEXT NOT NULL, 
	stage TEXT NOT NULL, 
	request JSON NOT NULL, 
	outcome JSON NOT NULL, 
	done INTEGER NOT NULL, 
	total INTEGER NOT NULL, 
	heard_at DATETIME NOT NULL, 
	CONSTRAINT pk_job PRIMARY KEY (id), 
	CONSTRAINT ck_job_known_state CHECK (state IN ('running', 'done', 'failed'))
);
CREATE TABLE paper (
	id INTEGER NOT NULL, 
	exam_id INTEGER NOT NULL, 
	student_id TEXT NOT NULL, 
	code TEXT NOT NULL, 
	form INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	on_roster BOOLEAN NOT NULL, 
	name TEXT NOT NULL, 
	email TEXT NOT NULL, 
	seat_row INTEGER, 
	seat INTEGER, 
	extra JSON NOT NULL, 
	CONSTRAINT pk_paper PRIMARY KEY (id), 
	CONSTRAINT uq_paper_exam_id_student_id UNIQUE (exam_id, student_id), 
	CONSTRAINT uq_paper_exam_id_code UNIQUE (exam_id, code), 
	CONSTRAINT ck_paper_has_student CHECK (student_id <> ''), 
	CONSTRAINT ck_paper_has_form CHECK (form >= 0), 
	CONSTRAINT fk_paper_exam_id FOREIGN KEY(exam_id) REFERENCES exam (id)
);
INSERT INTO "paper" VALUES(1,1,'S1','MP6JY4M',0,0,1,'Ada Sample','',NULL,NULL,'{}');
INSERT INTO "paper" VALUES(2,1,'S2','YM4XY7M',1,1,1,'Bo Example','',NULL,NULL,'{}');
INSERT INTO "paper" VALUES(3,1,'S3','TJ9PY3V',0,2,1,'Cy Specimen','',NULL,NULL,'{}');
CREATE TABLE piece (
	id INTEGER NOT NULL, 
	exam_id INTEGER NOT NULL, 
	form INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	version TEXT NOT NULL, 
	changes TEXT NOT NULL, 
	stored_at DATETIME NOT NULL, 
	CONSTRAINT pk_piece PRIMARY KEY (id), 
	CONSTRAINT uq_piece_exam_id_form_position_revision UNIQUE (exam_id, form, position, revision), 
	CONSTRAINT fk_piece_exam_id FOREIGN KEY(exam_id) REFERENCES exam (id), 
	CONSTRAINT fk_piece_version FOREIGN KEY(version) REFERENCES template_version (digest)
);
INSERT INTO "piece" VALUES(1,1,0,0,1,'be729ce5875937a71bd99fbe92030db91e06088478a98b089f3ef6a20c515de3','{"parts":[],"given":{"P":{"to":60}},"choices":0,"marks":"6"}','2026-12-20 07:28:18.938822');
INSERT INTO "piece" VALUES(2,1,0,1,1,'2453a4f524ddda0102f35420b3bad4a003a8d40c80fecafb30fb607f3af00f9a','{"parts":[],"given":{},"choices":0,"marks":"6"}','2026-12-20 07:28:18.944491');
INSERT INTO "piece" VALUES(3,1,0,2,1,'1937eb319b72fac78d4d0522f99c9a803c8116b3332a0d053bb7e03b6ad1f405','{"parts":[],"given":{},"choices":0,"marks":"6"}','2026-12-20 07:28:18.945470');
INSERT INTO "piece" VALUES(4,1,1,0,1,'2453a4f524ddda0102f35420b3bad4a003a8d40c80fecafb30fb607f3af00f9a','{"parts":[],"given":{},"choices":0,"marks":"6"}','2026-12-20 07:28:18.946240');
INSERT INTO "piece" VALUES(5,1,1,1,1,'1937eb319b72fac78d4d0522f99c9a803c8116b3332a0d053bb7e03b6ad1f405','{"parts":[],"given":{},"choices":0,"marks":"6"}','2026-12-20 07:28:18.946899');
INSERT INTO "piece" VALUES(6,1,1,2,1,'be729ce5875937a71bd99fbe92030db91e06088478a98b089f3ef6a20c515de3','{"parts":[],"given":{"P":{"to":60}},"choices":0,"marks":"6"}','2026-12-20 07:28:18.952084');
CREATE TABLE "plan" (
	id INTEGER NOT NULL, 
	blueprint TEXT NOT NULL, 
	roster_name TEXT NOT NULL, 
	roster BLOB NOT NULL, 
	edits INTEGER NOT NULL, 
	edited_at DATETIME NOT NULL, 
	CONSTRAINT pk_plan PRIMARY KEY (id)
);
CREATE TABLE response (
	paper_id INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	typed TEXT, 
	is_online BOOLEAN NOT NULL, 
	recorded_at DATETIME NOT NULL, 
	verdict TEXT, 
	marks BIGINT, 
	value DOUBLE, 
	source TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	flags TEXT NOT NULL, 
	feedback TEXT NOT NULL, 
	letters TEXT NOT NULL, 
	CONSTRAINT pk_response PRIMARY KEY (paper_id, label), 
	CONSTRAINT ck_response_marked_whole CHECK ((verdict IS NULL) = (marks IS NULL)), 
	CONSTRAINT fk_response_paper_id FOREIGN KEY(paper_id) REFERENCES paper (id)
);
INSERT INTO "response" VALUES(1,'1a','92.57',0,'2026-12-20 07:28:24.616028','correct',40000,92.57,'a.csv, row 2','92.57 MPa is within the accepted range.','','','');
INSERT INTO "response" VALUES(1,'1b','2.161',0,'2026-12-20 07:28:24.616028','correct',20000,2.161,'a.csv, row 2','2.161 is within the accepted range.','','','');
INSERT INTO "response" VALUES(1,'2a','A',0,'2026-12-20 07:28:24.616028','correct',30000,NULL,'a.csv, row 2','A is the right option.','','','A');
INSERT INTO "response" VALUES(1,'2b','13',0,'2026-12-20 07:28:24.616028','correct',30000,13.0,'a.csv, row 2','13 A is right.','','','');
INSERT INTO "response" VALUES(1,'3a','C',0,'2026-12-20 07:28:24.616028','correct',10000,NULL,'a.csv, row 2','C is the right option.','','','C');
INSERT INTO "response" VALUES(1,'3b','B',0,'2026-12-20 07:28:24.616028','correct',10000,NULL,'a.csv, row 2','B is the right option.','','','B');
INSERT INTO "response" VALUES(1,'3c','1-C, 2-A',0,'2026-12-20 07:28:24.616028','correct',20000,NULL,'a.csv, row 2','Every pair is right.','','','1-C, 2-A');
INSERT INTO "response" VALUES(1,'3d','Drag.',0,'2026-12-20 07:28:24.616028','review',0,NULL,'a.csv, row 2','A written answer is marked by a person.','written','','');
INSERT INTO "response" VALUES(2,'1a','C',0,'2026-12-20 07:28:24.616028','correct',30000,NULL,'a.csv, row 10','C is the right option.','','','C');
INSERT INTO "response" VALUES(2,'1b','6',0,'2026-12-20 07:28:24.616028','wrong',0,6.0,'a.csv, row 10','6 A is not the value asked for.','','','');
INSERT INTO "response" VALUES(2,'2a','A',0,'2026-12-20 07:28:24.616028','correct',10000,NULL,'a.csv, row 10','A is the right option.','','','A');
INSERT INTO "response" VALUES(2,'2b','B',0,'2026-12-20 07:28:24.616028','correct',10000,NULL,'a.csv, row 10','B is the right option.','','','B');
INSERT INTO "response" VALUES(2,'2c','1-A, 2-C',0,'2026-12-20 07:28:24.616028','correct',20000,NULL,'a.csv, row 10','Every pair is right.','','','1-A, 2-C');
INSERT INTO "response" VALUES(2,'2d','Drag.',0,'2026-12-20 07:28:24.616028','review',0,NULL,'a.csv, row 10','A written answer is marked by a person.','written','','');
INSERT INTO "response" VALUES(2,'3a','298.4',0,'2026-12-20 07:28:24.616028','wrong',0,298.4,'a.csv, row 10','298.4 MPa is outside the accepted range.','','','');
INSERT INTO "response" VALUES(2,'3b','2.681',0,'2026-12-20 07:28:24.616028','wrong',0,2.681,'a.csv, row 10','2.681 is outside the accepted range.','','','');
CREATE TABLE sign_in (
	digest TEXT NOT NULL, 
	role TEXT NOT NULL, 
	name TEXT NOT NULL, 
	student_id TEXT, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_sign_in PRIMARY KEY (digest), 
	CONSTRAINT ck_sign_in_known_role CHECK (role IN ('student', 'staff', 'set-up'))
);
CREATE TABLE site (
	name TEXT NOT NULL, 
	value TEXT NOT NULL, 
	CONSTRAINT pk_site PRIMARY KEY (name)
);
CREATE TABLE sitting (
	exam_id INTEGER NOT NULL, 
	opens_at DATETIME, 
	closes_at DATETIME, 
	stopped_at DATETIME, 
	released_at DATETIME, 
	zone TEXT NOT NULL, 
	CONSTRAINT pk_sitting PRIMARY KEY (exam_id), 
	CONSTRAINT fk_sitting_exam_id FOREIGN KEY(exam_id) REFERENCES exam (id)
);
CREATE TABLE submission (
	paper_id INTEGER NOT NULL, 
	extra_minutes INTEGER NOT NULL, 
	started_at DATETIME, 
	saved_at DATETIME, 
	submitted_at DATETIME, 
	answers JSON NOT NULL, 
	CONSTRAINT pk_submission PRIMARY KEY (paper_id), 
	CONSTRAINT ck_submission_time_is_extra CHECK (extra_minutes >= 0), 
	CONSTRAINT fk_submission_paper_id FOREIGN KEY(paper_id) REFERENCES paper (id)
);
CREATE TABLE template_attachment (
	version TEXT NOT NULL, 
	name TEXT NOT NULL, 
	file TEXT NOT NULL, 
	CONSTRAINT pk_template_attachment PRIMARY KEY (version, name), 
	CONSTRAINT fk_template_attachment_version FOREIGN KEY(version) REFERENCES template_version (digest), 
	CONSTRAINT fk_template_attachment_file FOREIGN KEY(file) REFERENCES template_file (digest)
);
CREATE TABLE template_file (
	digest TEXT NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_template_file PRIMARY KEY (digest)
);
CREATE TABLE template_summary (
	version TEXT NOT NULL, 
	title TEXT NOT NULL, 
	topic TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	bloom TEXT NOT NULL, 
	difficulty TEXT NOT NULL, 
	marks BIGINT NOT NULL, 
	minutes DOUBLE NOT NULL, 
	parts INTEGER NOT NULL, 
	few_variants TEXT NOT NULL, 
	words TEXT NOT NULL, 
	CONSTRAINT pk_template_summary PRIMARY KEY (version), 
	CONSTRAINT ck_template_summary_has_marks CHECK (marks > 0), 
	CONSTRAINT fk_template_summary_version FOREIGN KEY(version) REFERENCES template_version (digest)
);
CREATE TABLE template_version (
	digest TEXT NOT NULL, 
	template_id TEXT NOT NULL, 
	text TEXT NOT NULL, 
	stored_at DATETIME NOT NULL, 
	CONSTRAINT pk_template_version PRIMARY KEY (digest)
);
INSERT INTO "template_version" VALUES('be729ce5875937a71bd99fbe92030db91e06088478a98b089f3ef6a20c515de3','old/tie-bar','title = "Stress in a tie bar"
text = ''''''
A {{ metal }} bar of diameter {{ d }} carries a pull of {{ P }}. It yields at {{ S_y }}.
''''''
require = ["1.2 < fos < 6"]

[given]
P = { from = 10, to = 90, step = 0.5, unit = "kN" }
d = { choose = [16, 20, 22, 25, 28, 32], unit = "mm" }

[given.material]
columns = ["metal", "S_y"]
units = { S_y = "MPa" }
rows = [["mild steel", 250], ["brass", 200], ["titanium", 830]]

[[step]]
name = "sigma"
says = "Stress"
formula = "4 * P / (pi * d**2)"
unit = "MPa"
marks = 2
ask = "Find the stress."
mistake = [{ formula = "P / (pi * d**2)", says = "The diameter was used as the radius." }]

[[step]]
name = "fos"
says = "Factor of safety"
formula = "S_y / sigma"
ask = "Find the factor of safety against yield."

[[example]]
givens = { P = 40, d = 20, S_y = 250 }
answers = { sigma = 127.3, fos = 1.963 }

[[figure]]
alt = "A bar in tension."
size = [200, 40]
draw = ''<path d="M20 30 H180" stroke="black"/><text x="100" y="20">{{ P }}</text>''
','2026-12-20 07:28:18.937417');
INSERT INTO "template_version" VALUES('2453a4f524ddda0102f35420b3bad4a003a8d40c80fecafb30fb607f3af00f9a','old/fuse','title = "Fuse for a heater"
text = "A heater takes {{ P }} from a supply of {{ V }}."

[given]
P = { from = 300, to = 3000, step = 10, unit = "W" }
V = { choose = [110, 120, 220, 230, 240], unit = "V" }

[table.fuses]
title = "Fuse ratings"
columns = [{ name = "rating", label = "Rating", unit = "A" }]
rows = [3, 5, 10, 13, 16, 20, 32]

[[step]]
name = "I"
formula = "P / V"
unit = "A"
ask = "What current does it draw?"
choices = 4

[[step]]
name = "fuse"
formula = "lookup(''fuses'', ''rating'', rating=I)"
unit = "A"
ask = "Choose the smallest fuse that carries it."
','2026-12-20 07:28:18.943935');
INSERT INTO "template_version" VALUES('1937eb319b72fac78d4d0522f99c9a803c8116b3332a0d053bb7e03b6ad1f405','old/ball','title = "A ball thrown upwards"
text = "A ball is thrown straight up at {{ u }}. Take $g$ = {{ g }} and ignore the air."

[given]
u = { from = 4, to = 30, step = 0.1, unit = "m/s" }
g = "9.81 m/s**2"

[[step]]
name = "h"
ask = "How high does it rise?"
unit = "m"
options = [
  { formula = "u**2 / (2 * g)", correct = true },
  { formula = "u**2 / g", says = "The mean speed on the way up is half the first." },
  { formula = "u**2 / (4 * g)" },
  "None of these",
]

[[step]]
name = "roof"
ask = "Does it rise above a roof 15 m up?"
shuffle = false
options = [
  { text = "Yes", correct = "u**2 / (2 * g) > ''15 m''" },
  { text = "No", correct = "u**2 / (2 * g) <= ''15 m''" },
]
explanation = ''It rises by $u^2 / 2g$.''

[[step]]
name = "top"
ask = "Match each quantity with its value at the top."
marks = 2
pairs = [["Velocity", "Zero"], ["Acceleration", "$g$, downwards"]]
extra = ["$g$, upwards"]

[[step]]
name = "air"
ask = "Explain why, in air, the ball takes longer to fall than to rise."
answer = "Drag takes energy throughout, so at each height the ball is slower on the way down."
rubric = [
  { says = "Drag removes energy", marks = 1 },
  { says = "Compares the speeds at one height", marks = 1 },
]
','2026-12-20 07:28:18.945022');
CREATE TABLE upload (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	content BLOB NOT NULL, 
	uploaded_at DATETIME NOT NULL, 
	CONSTRAINT pk_upload PRIMARY KEY (id)
);
CREATE TABLE variant (
	paper_id INTEGER NOT NULL, 
	piece_id INTEGER NOT NULL, 
	content TEXT NOT NULL, 
	CONSTRAINT pk_variant PRIMARY KEY (paper_id, piece_id), 
	CONSTRAINT fk_variant_paper_id FOREIGN KEY(paper_id) REFERENCES paper (id), 
	CONSTRAINT fk_variant_piece_id FOREIGN KEY(piece_id) REFERENCES piece (id)
);
INSERT INTO "variant" VALUES(1,1,'{"givens":{"P":57.0,"d":28.0,"metal":"brass","S_y":200.0},"bands":{"sigma":[[92.56971179834729,91.64401468036381,93.49540891633076]],"fos":[[2.1605338951003494,2.138928556149346,2.182139234051353]]},"options":{}}');
INSERT INTO "variant" VALUES(1,2,'{"givens":{"P":1290.0,"V":120.0},"bands":{"I":[[10.75,10.6425,10.8575]],"fuse":[[13.0,13.0,13.0]]},"options":{"I":[[-1,-1,-1,-1],[10.8,14.4,5.92,8.01],[0]]}}');
INSERT INTO "variant" VALUES(1,3,'{"givens":{"u":9.5,"g":9.81},"bands":{},"options":{"h":[[2,1,0,3],[2.3,9.2,4.6,null],[2]],"roof":[[0,1],[null,null],[1]],"top":[[1,2,0],[null,null,null],[2,0]]}}');
INSERT INTO "variant" VALUES(2,4,'{"givens":{"P":610.0,"V":240.0},"bands":{"I":[[2.5416666666666665,2.51625,2.567083333333333]],"fuse":[[3.0,3.0,3.0]]},"options":{"I":[[-1,-1,-1,-1],[3.91,3.46,2.54,2.88],[2]]}}');
INSERT INTO "variant" VALUES(2,5,'{"givens":{"u":5.5,"g":9.81},"bands":{},"options":{"h":[[0,1,2,3],[1.542,3.084,0.7709,null],[0]],"roof":[[0,1],[null,null],[1]],"top":[[0,2,1],[null,null,null],[0,2]]}}');
INSERT INTO "variant" VALUES(2,6,'{"givens":{"P":30.0,"d":16.0,"metal":"brass","S_y":200.0},"bands":{"sigma":[[149.2077591486519,147.71568155716537,150.6998367401384]],"fos":[[1.340412865531645,1.3270087368763286,1.3538169941869613]]},"options":{}}');
INSERT INTO "variant" VALUES(3,1,'{"givens":{"P":49.0,"d":25.0,"metal":"mild steel","S_y":250.0},"bands":{"sigma":[[99.82198030723674,98.82376050416437,100.82020011030912]],"fos":[[2.504458429201047,2.4794138449090366,2.529503013493058]]},"options":{}}');
INSERT INTO "variant" VALUES(3,2,'{"givens":{"P":1820.0,"V":110.0},"bands":{"I":[[16.545454545454547,16.380000000000003,16.71090909090909]],"fuse":[[20.0,20.0,20.0]]},"options":{"I":[[-1,-1,-1,-1],[25.0,33.3,12.2,16.5],[3]]}}');
INSERT INTO "variant" VALUES(3,3,'{"givens":{"u":5.7,"g":9.81},"bands":{},"options":{"h":[[2,0,1,3],[0.828,1.656,3.312,null],[1]],"roof":[[0,1],[null,null],[1]],"top":[[2,0,1],[null,null,null],[1,2]]}}');
CREATE TABLE withheld (
	kind TEXT NOT NULL, 
	name TEXT NOT NULL, 
	CONSTRAINT pk_withheld PRIMARY KEY (kind, name), 
	CONSTRAINT ck_withheld_known_kind CHECK (kind IN ('topic', 'template'))
);
CREATE INDEX ix_template_version_template_id ON template_version (template_id);
CREATE INDEX ix_piece_version ON piece (version);
CREATE INDEX ix_paper_student_id ON paper (student_id);
CREATE INDEX ix_variant_piece_id ON variant (piece_id);
CREATE TRIGGER template_file_frozen BEFORE UPDATE ON template_file FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'template versions and issued variants never change'); END;
CREATE TRIGGER template_version_frozen BEFORE UPDATE ON template_version FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'template versions and issued variants never change'); END;
CREATE TRIGGER template_attachment_frozen BEFORE UPDATE ON template_attachment FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'template versions and issued variants never change'); END;
CREATE TRIGGER piece_frozen BEFORE UPDATE ON piece FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'template versions and issued variants never change'); END;
CREATE TRIGGER variant_frozen BEFORE UPDATE ON variant FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'template versions and issued variants never change'); END;
CREATE INDEX ix_earlier_response_paper_id ON earlier_response (paper_id);
CREATE INDEX ix_decision_exam_id ON decision (exam_id);
CREATE INDEX ix_drill_try_learner ON drill_try (learner);
CREATE INDEX ix_access_code_folded_id ON access_code (folded_id);
CREATE INDEX ix_sign_in_expires_at ON sign_in (expires_at);
CREATE INDEX ix_sign_in_student_id ON sign_in (student_id);
CREATE INDEX ix_failed_sign_in_account ON failed_sign_in (account);
CREATE INDEX ix_failed_sign_in_failed_at ON failed_sign_in (failed_at);
COMMIT;
