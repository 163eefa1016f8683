//! The rules of an ontology, as minerva-rs compiles them in the mode `hybrid`.
//!
//! This module needs the crate `crepe` 0.2, and nothing else. Call [`materialize`].

#![allow(dead_code, unused_variables, clippy::all)]

/// The rules that could not be expressed here, or only in part.
pub const LEFT_OUT: &[&str] = &[
];

/// The axioms from which more may follow than any rules derive.
pub const UNCOVERED: &[&str] = &[
];

const C_THING: u32 = 0;
const C_NOTHING: u32 = 1;
const C_ORGANIZATION: u32 = 2;
const C_UNIVERSITY: u32 = 3;
const C_COLLEGE: u32 = 4;
const C_DEPARTMENT: u32 = 5;
const C_INSTITUTE: u32 = 6;
const C_PROGRAM: u32 = 7;
const C_RESEARCH_GROUP: u32 = 8;
const C_PERSON: u32 = 9;
const C_EMPLOYEE: u32 = 10;
const C_FACULTY: u32 = 11;
const C_ADMINISTRATIVE_STAFF: u32 = 12;
const C_CLERICAL_STAFF: u32 = 13;
const C_SYSTEMS_STAFF: u32 = 14;
const C_PROFESSOR: u32 = 15;
const C_LECTURER: u32 = 16;
const C_POST_DOC: u32 = 17;
const C_FULL_PROFESSOR: u32 = 18;
const C_ASSOCIATE_PROFESSOR: u32 = 19;
const C_ASSISTANT_PROFESSOR: u32 = 20;
const C_VISITING_PROFESSOR: u32 = 21;
const C_CHAIR: u32 = 22;
const C_DEAN: u32 = 23;
const C_DIRECTOR: u32 = 24;
const C_STUDENT: u32 = 25;
const C_COURSE: u32 = 26;
const C_UNDERGRADUATE_STUDENT: u32 = 27;
const C_GRADUATE_STUDENT: u32 = 28;
const C_GRADUATE_COURSE: u32 = 29;
const C_RESEARCH_ASSISTANT: u32 = 30;
const C_TEACHING_ASSISTANT: u32 = 31;
const C_WORK: u32 = 32;
const C_SCHEDULE: u32 = 33;
const C_RESEARCH: u32 = 34;
const C_PUBLICATION: u32 = 35;
const C_ARTICLE: u32 = 36;
const C_BOOK: u32 = 37;
const C_MANUAL: u32 = 38;
const C_SOFTWARE: u32 = 39;
const C_SPECIFICATION: u32 = 40;
const C_UNOFFICIAL_PUBLICATION: u32 = 41;
const C_CONFERENCE_PAPER: u32 = 42;
const C_JOURNAL_ARTICLE: u32 = 43;
const C_TECHNICAL_REPORT: u32 = 44;
const P_SUB_ORGANIZATION_OF: u32 = 45;
const P_AFFILIATED_ORGANIZATION_OF: u32 = 46;
const P_AFFILIATE_OF: u32 = 47;
const P_MEMBER: u32 = 48;
const P_MEMBER_OF: u32 = 49;
const P_WORKS_FOR: u32 = 50;
const P_HEAD_OF: u32 = 51;
const P_TAKES_COURSE: u32 = 52;
const P_TEACHING_ASSISTANT_OF: u32 = 53;
const P_ADVISOR: u32 = 54;
const P_DEGREE_FROM: u32 = 55;
const P_HAS_ALUMNUS: u32 = 56;
const P_UNDERGRADUATE_DEGREE_FROM: u32 = 57;
const P_MASTERS_DEGREE_FROM: u32 = 58;
const P_DOCTORAL_DEGREE_FROM: u32 = 59;
const P_TEACHER_OF: u32 = 60;
const P_LISTED_COURSE: u32 = 61;
const P_RESEARCH_PROJECT: u32 = 62;
const P_PUBLICATION_AUTHOR: u32 = 63;
const P_PUBLICATION_RESEARCH: u32 = 64;
const P_ORG_PUBLICATION: u32 = 65;
const P_SOFTWARE_DOCUMENTATION: u32 = 66;
const P_PUBLICATION_DATE: u32 = 67;
const P_SOFTWARE_VERSION: u32 = 68;
const P_TENURED: u32 = 69;
const P_NAME: u32 = 70;
const P_OFFICE_NUMBER: u32 = 71;
const P_RESEARCH_INTEREST: u32 = 72;
const P_AGE: u32 = 73;
const P_EMAIL_ADDRESS: u32 = 74;
const P_TELEPHONE: u32 = 75;
const P_TITLE: u32 = 76;
const C77: u32 = 77;
const C78: u32 = 78;
const C79: u32 = 79;
const C80: u32 = 80;
const C81: u32 = 81;
const C82: u32 = 82;
const C83: u32 = 83;
const C84: u32 = 84;
const C85: u32 = 85;
const C86: u32 = 86;
const C87: u32 = 87;
const C88: u32 = 88;
const C89: u32 = 89;
const C90: u32 = 90;

/// Each class and property, with whether its facts are part of the result.
const NAMES: &[(Kind, u32, &str, bool)] = &[
    (Kind::Class, C_THING, "<http://www.w3.org/2002/07/owl#Thing>", false),
    (Kind::Class, C_NOTHING, "<http://www.w3.org/2002/07/owl#Nothing>", false),
    (Kind::Class, C_ORGANIZATION, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Organization>", true),
    (Kind::Class, C_UNIVERSITY, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#University>", true),
    (Kind::Class, C_COLLEGE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#College>", true),
    (Kind::Class, C_DEPARTMENT, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Department>", true),
    (Kind::Class, C_INSTITUTE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Institute>", true),
    (Kind::Class, C_PROGRAM, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Program>", true),
    (Kind::Class, C_RESEARCH_GROUP, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#ResearchGroup>", true),
    (Kind::Class, C_PERSON, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Person>", true),
    (Kind::Class, C_EMPLOYEE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Employee>", true),
    (Kind::Class, C_FACULTY, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Faculty>", true),
    (Kind::Class, C_ADMINISTRATIVE_STAFF, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#AdministrativeStaff>", true),
    (Kind::Class, C_CLERICAL_STAFF, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#ClericalStaff>", true),
    (Kind::Class, C_SYSTEMS_STAFF, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#SystemsStaff>", true),
    (Kind::Class, C_PROFESSOR, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Professor>", true),
    (Kind::Class, C_LECTURER, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Lecturer>", true),
    (Kind::Class, C_POST_DOC, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#PostDoc>", true),
    (Kind::Class, C_FULL_PROFESSOR, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#FullProfessor>", true),
    (Kind::Class, C_ASSOCIATE_PROFESSOR, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#AssociateProfessor>", true),
    (Kind::Class, C_ASSISTANT_PROFESSOR, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#AssistantProfessor>", true),
    (Kind::Class, C_VISITING_PROFESSOR, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#VisitingProfessor>", true),
    (Kind::Class, C_CHAIR, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Chair>", true),
    (Kind::Class, C_DEAN, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Dean>", true),
    (Kind::Class, C_DIRECTOR, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Director>", true),
    (Kind::Class, C_STUDENT, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Student>", true),
    (Kind::Class, C_COURSE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Course>", true),
    (Kind::Class, C_UNDERGRADUATE_STUDENT, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#UndergraduateStudent>", true),
    (Kind::Class, C_GRADUATE_STUDENT, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#GraduateStudent>", true),
    (Kind::Class, C_GRADUATE_COURSE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#GraduateCourse>", true),
    (Kind::Class, C_RESEARCH_ASSISTANT, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#ResearchAssistant>", true),
    (Kind::Class, C_TEACHING_ASSISTANT, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#TeachingAssistant>", true),
    (Kind::Class, C_WORK, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Work>", true),
    (Kind::Class, C_SCHEDULE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Schedule>", true),
    (Kind::Class, C_RESEARCH, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Research>", true),
    (Kind::Class, C_PUBLICATION, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Publication>", true),
    (Kind::Class, C_ARTICLE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Article>", true),
    (Kind::Class, C_BOOK, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Book>", true),
    (Kind::Class, C_MANUAL, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Manual>", true),
    (Kind::Class, C_SOFTWARE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Software>", true),
    (Kind::Class, C_SPECIFICATION, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#Specification>", true),
    (Kind::Class, C_UNOFFICIAL_PUBLICATION, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#UnofficialPublication>", true),
    (Kind::Class, C_CONFERENCE_PAPER, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#ConferencePaper>", true),
    (Kind::Class, C_JOURNAL_ARTICLE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#JournalArticle>", true),
    (Kind::Class, C_TECHNICAL_REPORT, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#TechnicalReport>", true),
    (Kind::Link, P_SUB_ORGANIZATION_OF, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#subOrganizationOf>", true),
    (Kind::Link, P_AFFILIATED_ORGANIZATION_OF, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#affiliatedOrganizationOf>", true),
    (Kind::Link, P_AFFILIATE_OF, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#affiliateOf>", true),
    (Kind::Link, P_MEMBER, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#member>", true),
    (Kind::Link, P_MEMBER_OF, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#memberOf>", true),
    (Kind::Link, P_WORKS_FOR, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#worksFor>", true),
    (Kind::Link, P_HEAD_OF, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#headOf>", true),
    (Kind::Link, P_TAKES_COURSE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#takesCourse>", true),
    (Kind::Link, P_TEACHING_ASSISTANT_OF, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#teachingAssistantOf>", true),
    (Kind::Link, P_ADVISOR, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#advisor>", true),
    (Kind::Link, P_DEGREE_FROM, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#degreeFrom>", true),
    (Kind::Link, P_HAS_ALUMNUS, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#hasAlumnus>", true),
    (Kind::Link, P_UNDERGRADUATE_DEGREE_FROM, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#undergraduateDegreeFrom>", true),
    (Kind::Link, P_MASTERS_DEGREE_FROM, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#mastersDegreeFrom>", true),
    (Kind::Link, P_DOCTORAL_DEGREE_FROM, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#doctoralDegreeFrom>", true),
    (Kind::Link, P_TEACHER_OF, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#teacherOf>", true),
    (Kind::Link, P_LISTED_COURSE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#listedCourse>", true),
    (Kind::Link, P_RESEARCH_PROJECT, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#researchProject>", true),
    (Kind::Link, P_PUBLICATION_AUTHOR, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#publicationAuthor>", true),
    (Kind::Link, P_PUBLICATION_RESEARCH, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#publicationResearch>", true),
    (Kind::Link, P_ORG_PUBLICATION, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#orgPublication>", true),
    (Kind::Link, P_SOFTWARE_DOCUMENTATION, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#softwareDocumentation>", true),
    (Kind::Link, P_PUBLICATION_DATE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#publicationDate>", true),
    (Kind::Link, P_SOFTWARE_VERSION, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#softwareVersion>", true),
    (Kind::Link, P_TENURED, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#tenured>", true),
    (Kind::Value, P_NAME, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#name>", true),
    (Kind::Value, P_OFFICE_NUMBER, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#officeNumber>", true),
    (Kind::Value, P_RESEARCH_INTEREST, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#researchInterest>", true),
    (Kind::Value, P_AGE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#age>", true),
    (Kind::Value, P_EMAIL_ADDRESS, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#emailAddress>", true),
    (Kind::Value, P_TELEPHONE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#telephone>", true),
    (Kind::Value, P_TITLE, "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#title>", true),
];

/// The individuals and literals that the rules mention, by their number.
const TERMS: &[&str] = &[
];

/// What the axioms say of those individuals: their classes, and the groups in which all differ.
const MEMBERS: &[(u32, u32)] = &[
];
const GROUPS: &[&[u32]] = &[
];

/// Whether `owl:sameAs` and `owl:differentFrom` have their meaning, and whether differences are shown.
const HAS_EQUALITY: bool = true;
const SHOWS_DIFFERENCES: bool = false;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Class,
    Link,
    Value,
    Same,
    Different,
}

crepe::crepe! {
    // A kind of fact, a class or a property, a subject and an object.
    @input
    struct Given(Kind, u32, u32, u32);
    @output
    struct Is(u32, u32);
    struct IsNot(u32, u32);
    @output
    struct Link(u32, u32, u32);
    @output
    struct Value(u32, u32, u32);
    @output
    struct Same(u32, u32);
    @output
    struct Different(u32, u32);
    @output
    struct Clashes(u32);

    Is(c, x) <- Given(Kind::Class, c, x, _);
    Link(p, x, y) <- Given(Kind::Link, p, x, y);
    Value(p, x, v) <- Given(Kind::Value, p, x, v);
    Same(x, y) <- Given(Kind::Same, _, x, y), (HAS_EQUALITY);
    Different(x, y) <- Given(Kind::Different, _, x, y), (HAS_EQUALITY);
    Is(C_THING, x) <- Given(_, _, x, _);
    Is(C_THING, y) <- Given(kind, _, _, y), (kind != Kind::Class && kind != Kind::Value);
    Is(C_THING, x) <- Is(_, x);

    // What holds of an individual holds under each of its names.
    Same(y, x) <- Same(x, y);
    Same(x, z) <- Same(x, y), (x != y), Same(y, z);
    Is(c, y) <- Same(x, y), (x != y), Is(c, x);
    IsNot(c, y) <- Same(x, y), (x != y), IsNot(c, x);
    Link(p, y, z) <- Same(x, y), (x != y), Link(p, x, z);
    Link(p, z, y) <- Same(x, y), (x != y), Link(p, z, x);
    Value(p, y, v) <- Same(x, y), (x != y), Value(p, x, v);
    Different(y, z) <- Same(x, y), (x != y), Different(x, z);
    Different(y, x) <- Different(x, y);
    Clashes(x) <- Different(x, y), (x == y && HAS_EQUALITY);
    Clashes(x) <- Is(C_NOTHING, x), (HAS_EQUALITY);

    // :University SubClassOf :Organization
    Is(C_ORGANIZATION, x0) <- Is(C_UNIVERSITY, x0);

    // :College SubClassOf :Organization
    Is(C_ORGANIZATION, x0) <- Is(C_COLLEGE, x0);

    // :Department SubClassOf :Organization
    Is(C_ORGANIZATION, x0) <- Is(C_DEPARTMENT, x0);

    // :Institute SubClassOf :Organization
    Is(C_ORGANIZATION, x0) <- Is(C_INSTITUTE, x0);

    // :Program SubClassOf :Organization
    Is(C_ORGANIZATION, x0) <- Is(C_PROGRAM, x0);

    // :ResearchGroup SubClassOf :Organization
    Is(C_ORGANIZATION, x0) <- Is(C_RESEARCH_GROUP, x0);

    // :Faculty SubClassOf :Employee
    Is(C_EMPLOYEE, x0) <- Is(C_FACULTY, x0);

    // :AdministrativeStaff SubClassOf :Employee
    Is(C_EMPLOYEE, x0) <- Is(C_ADMINISTRATIVE_STAFF, x0);

    // :ClericalStaff SubClassOf :AdministrativeStaff
    Is(C_ADMINISTRATIVE_STAFF, x0) <- Is(C_CLERICAL_STAFF, x0);

    // :SystemsStaff SubClassOf :AdministrativeStaff
    Is(C_ADMINISTRATIVE_STAFF, x0) <- Is(C_SYSTEMS_STAFF, x0);

    // :Professor SubClassOf :Faculty
    Is(C_FACULTY, x0) <- Is(C_PROFESSOR, x0);

    // :Lecturer SubClassOf :Faculty
    Is(C_FACULTY, x0) <- Is(C_LECTURER, x0);

    // :PostDoc SubClassOf :Faculty
    Is(C_FACULTY, x0) <- Is(C_POST_DOC, x0);

    // :FullProfessor SubClassOf :Professor
    Is(C_PROFESSOR, x0) <- Is(C_FULL_PROFESSOR, x0);

    // :AssociateProfessor SubClassOf :Professor
    Is(C_PROFESSOR, x0) <- Is(C_ASSOCIATE_PROFESSOR, x0);

    // :AssistantProfessor SubClassOf :Professor
    Is(C_PROFESSOR, x0) <- Is(C_ASSISTANT_PROFESSOR, x0);

    // :VisitingProfessor SubClassOf :Professor
    Is(C_PROFESSOR, x0) <- Is(C_VISITING_PROFESSOR, x0);

    // :Chair SubClassOf :Professor
    Is(C_PROFESSOR, x0) <- Is(C_CHAIR, x0);

    // :Dean SubClassOf :Professor
    Is(C_PROFESSOR, x0) <- Is(C_DEAN, x0);

    // :Course SubClassOf :Work
    Is(C_WORK, x0) <- Is(C_COURSE, x0);

    // :UndergraduateStudent SubClassOf :Student
    Is(C_STUDENT, x0) <- Is(C_UNDERGRADUATE_STUDENT, x0);

    // :GraduateStudent SubClassOf :Person
    Is(C_PERSON, x0) <- Is(C_GRADUATE_STUDENT, x0);

    // :GraduateStudent SubClassOf :takesCourse some :GraduateCourse
    Is(C77, x0) <- Is(C_GRADUATE_STUDENT, x0);
    Is(C78, x0) <- Is(C77, x0);

    // :GraduateCourse SubClassOf :Course
    Is(C_COURSE, x0) <- Is(C_GRADUATE_COURSE, x0);

    // :ResearchAssistant SubClassOf :Student
    Is(C_STUDENT, x0) <- Is(C_RESEARCH_ASSISTANT, x0);

    // :ResearchAssistant SubClassOf :worksFor some :ResearchGroup
    Is(C79, x0) <- Is(C_RESEARCH_ASSISTANT, x0);
    Is(C_EMPLOYEE, x0) <- Is(C79, x0);

    // :Research SubClassOf :Work
    Is(C_WORK, x0) <- Is(C_RESEARCH, x0);

    // :Article SubClassOf :Publication
    Is(C_PUBLICATION, x0) <- Is(C_ARTICLE, x0);

    // :Book SubClassOf :Publication
    Is(C_PUBLICATION, x0) <- Is(C_BOOK, x0);

    // :Manual SubClassOf :Publication
    Is(C_PUBLICATION, x0) <- Is(C_MANUAL, x0);

    // :Software SubClassOf :Publication
    Is(C_PUBLICATION, x0) <- Is(C_SOFTWARE, x0);

    // :Specification SubClassOf :Publication
    Is(C_PUBLICATION, x0) <- Is(C_SPECIFICATION, x0);

    // :UnofficialPublication SubClassOf :Publication
    Is(C_PUBLICATION, x0) <- Is(C_UNOFFICIAL_PUBLICATION, x0);

    // :ConferencePaper SubClassOf :Article
    Is(C_ARTICLE, x0) <- Is(C_CONFERENCE_PAPER, x0);

    // :JournalArticle SubClassOf :Article
    Is(C_ARTICLE, x0) <- Is(C_JOURNAL_ARTICLE, x0);

    // :TechnicalReport SubClassOf :Article
    Is(C_ARTICLE, x0) <- Is(C_TECHNICAL_REPORT, x0);

    // :Employee EquivalentTo :Person and (:worksFor some :Organization)
    Is(C_PERSON, x0) <- Is(C_EMPLOYEE, x0);
    Is(C80, x0) <- Is(C_EMPLOYEE, x0);
    Is(C_EMPLOYEE, x0) <- Is(C_PERSON, x0), Is(C81, x0);
    Is(C81, x0) <- Is(C80, x0);
    Is(C81, x1) <- Is(C_ORGANIZATION, x0), Link(P_WORKS_FOR, x1, x0);
    Is(C_EMPLOYEE, x0) <- Is(C80, x0);

    // :Chair EquivalentTo :Person and (:headOf some :Department)
    Is(C82, x0) <- Is(C_CHAIR, x0);
    Is(C_CHAIR, x0) <- Is(C_PERSON, x0), Is(C83, x0);
    Is(C83, x0) <- Is(C82, x0);
    Is(C83, x1) <- Is(C_DEPARTMENT, x0), Link(P_HEAD_OF, x1, x0);
    Is(C_CHAIR, x0) <- Is(C82, x0);

    // :Dean EquivalentTo :Person and (:headOf some :College)
    Is(C84, x0) <- Is(C_DEAN, x0);
    Is(C_DEAN, x0) <- Is(C_PERSON, x0), Is(C85, x0);
    Is(C85, x0) <- Is(C84, x0);
    Is(C85, x1) <- Is(C_COLLEGE, x0), Link(P_HEAD_OF, x1, x0);
    Is(C_DEAN, x0) <- Is(C84, x0);

    // :Director EquivalentTo :Person and (:headOf some :Program)
    Is(C86, x0) <- Is(C_DIRECTOR, x0);
    Is(C_DIRECTOR, x0) <- Is(C_PERSON, x0), Is(C87, x0);
    Is(C87, x0) <- Is(C86, x0);
    Is(C87, x1) <- Is(C_PROGRAM, x0), Link(P_HEAD_OF, x1, x0);
    Is(C_EMPLOYEE, x0) <- Is(C86, x0);

    // :Student EquivalentTo :Person and (:takesCourse some :Course)
    Is(C_PERSON, x0) <- Is(C_STUDENT, x0);
    Is(C88, x0) <- Is(C_STUDENT, x0);
    Is(C_STUDENT, x0) <- Is(C_PERSON, x0), Is(C78, x0);
    Is(C78, x0) <- Is(C88, x0);
    Is(C78, x1) <- Is(C_COURSE, x0), Link(P_TAKES_COURSE, x1, x0);

    // :TeachingAssistant EquivalentTo :Person and (:teachingAssistantOf some :Course)
    Is(C_PERSON, x0) <- Is(C_TEACHING_ASSISTANT, x0);
    Is(C89, x0) <- Is(C_TEACHING_ASSISTANT, x0);
    Is(C_TEACHING_ASSISTANT, x0) <- Is(C_PERSON, x0), Is(C90, x0);
    Is(C90, x0) <- Is(C89, x0);
    Is(C90, x1) <- Is(C_COURSE, x0), Link(P_TEACHING_ASSISTANT_OF, x1, x0);
    Is(C_TEACHING_ASSISTANT, x0) <- Is(C89, x0);

    // :worksFor SubPropertyOf :memberOf
    Link(P_MEMBER_OF, x0, x1) <- Link(P_WORKS_FOR, x0, x1);

    // :headOf SubPropertyOf :worksFor
    Link(P_WORKS_FOR, x0, x1) <- Link(P_HEAD_OF, x0, x1);

    // :undergraduateDegreeFrom SubPropertyOf :degreeFrom
    Link(P_DEGREE_FROM, x0, x1) <- Link(P_UNDERGRADUATE_DEGREE_FROM, x0, x1);

    // :mastersDegreeFrom SubPropertyOf :degreeFrom
    Link(P_DEGREE_FROM, x0, x1) <- Link(P_MASTERS_DEGREE_FROM, x0, x1);

    // :doctoralDegreeFrom SubPropertyOf :degreeFrom
    Link(P_DEGREE_FROM, x0, x1) <- Link(P_DOCTORAL_DEGREE_FROM, x0, x1);

    // :memberOf InverseOf :member
    Link(P_MEMBER, x1, x0) <- Link(P_MEMBER_OF, x0, x1);
    Link(P_MEMBER_OF, x0, x1) <- Link(P_MEMBER, x1, x0);

    // :degreeFrom InverseOf :hasAlumnus
    Link(P_HAS_ALUMNUS, x1, x0) <- Link(P_DEGREE_FROM, x0, x1);
    Link(P_DEGREE_FROM, x0, x1) <- Link(P_HAS_ALUMNUS, x1, x0);

    // :subOrganizationOf Domain :Organization
    Is(C_ORGANIZATION, x1) <- Link(P_SUB_ORGANIZATION_OF, x1, _);

    // :affiliatedOrganizationOf Domain :Organization
    Is(C_ORGANIZATION, x1) <- Link(P_AFFILIATED_ORGANIZATION_OF, x1, _);

    // :affiliateOf Domain :Organization
    Is(C_ORGANIZATION, x1) <- Link(P_AFFILIATE_OF, x1, _);

    // :member Domain :Organization
    Is(C_ORGANIZATION, x1) <- Link(P_MEMBER, x1, _);

    // :teachingAssistantOf Domain :TeachingAssistant
    Is(C_TEACHING_ASSISTANT, x1) <- Link(P_TEACHING_ASSISTANT_OF, x1, _);

    // :advisor Domain :Person
    Is(C_PERSON, x1) <- Link(P_ADVISOR, x1, _);

    // :degreeFrom Domain :Person
    Is(C_PERSON, x1) <- Link(P_DEGREE_FROM, x1, _);

    // :hasAlumnus Domain :University
    Is(C_UNIVERSITY, x1) <- Link(P_HAS_ALUMNUS, x1, _);

    // :teacherOf Domain :Faculty
    Is(C_FACULTY, x1) <- Link(P_TEACHER_OF, x1, _);

    // :listedCourse Domain :Schedule
    Is(C_SCHEDULE, x1) <- Link(P_LISTED_COURSE, x1, _);

    // :researchProject Domain :ResearchGroup
    Is(C_RESEARCH_GROUP, x1) <- Link(P_RESEARCH_PROJECT, x1, _);

    // :publicationAuthor Domain :Publication
    Is(C_PUBLICATION, x1) <- Link(P_PUBLICATION_AUTHOR, x1, _);

    // :publicationResearch Domain :Publication
    Is(C_PUBLICATION, x1) <- Link(P_PUBLICATION_RESEARCH, x1, _);

    // :orgPublication Domain :Organization
    Is(C_ORGANIZATION, x1) <- Link(P_ORG_PUBLICATION, x1, _);

    // :softwareDocumentation Domain :Software
    Is(C_SOFTWARE, x1) <- Link(P_SOFTWARE_DOCUMENTATION, x1, _);

    // :publicationDate Domain :Publication
    Is(C_PUBLICATION, x1) <- Link(P_PUBLICATION_DATE, x1, _);

    // :softwareVersion Domain :Software
    Is(C_SOFTWARE, x1) <- Link(P_SOFTWARE_VERSION, x1, _);

    // :tenured Domain :Professor
    Is(C_PROFESSOR, x1) <- Link(P_TENURED, x1, _);

    // :age Domain :Person
    Is(C_PERSON, x0) <- Value(P_AGE, x0, _);

    // :emailAddress Domain :Person
    Is(C_PERSON, x0) <- Value(P_EMAIL_ADDRESS, x0, _);

    // :telephone Domain :Person
    Is(C_PERSON, x0) <- Value(P_TELEPHONE, x0, _);

    // :title Domain :Person
    Is(C_PERSON, x0) <- Value(P_TITLE, x0, _);

    // :subOrganizationOf Range :Organization
    Is(C_ORGANIZATION, x1) <- Link(P_SUB_ORGANIZATION_OF, _, x1);

    // :affiliatedOrganizationOf Range :Organization
    Is(C_ORGANIZATION, x1) <- Link(P_AFFILIATED_ORGANIZATION_OF, _, x1);

    // :affiliateOf Range :Person
    Is(C_PERSON, x1) <- Link(P_AFFILIATE_OF, _, x1);

    // :member Range :Person
    Is(C_PERSON, x1) <- Link(P_MEMBER, _, x1);

    // :teachingAssistantOf Range :Course
    Is(C_COURSE, x1) <- Link(P_TEACHING_ASSISTANT_OF, _, x1);

    // :advisor Range :Professor
    Is(C_PROFESSOR, x1) <- Link(P_ADVISOR, _, x1);

    // :teacherOf Range :Course
    Is(C_COURSE, x1) <- Link(P_TEACHER_OF, _, x1);

    // :listedCourse Range :Course
    Is(C_COURSE, x1) <- Link(P_LISTED_COURSE, _, x1);

    // :researchProject Range :Research
    Is(C_RESEARCH, x1) <- Link(P_RESEARCH_PROJECT, _, x1);

    // :publicationAuthor Range :Person
    Is(C_PERSON, x1) <- Link(P_PUBLICATION_AUTHOR, _, x1);

    // :publicationResearch Range :Research
    Is(C_RESEARCH, x1) <- Link(P_PUBLICATION_RESEARCH, _, x1);

    // :orgPublication Range :Publication
    Is(C_PUBLICATION, x1) <- Link(P_ORG_PUBLICATION, _, x1);

    // :softwareDocumentation Range :Publication
    Is(C_PUBLICATION, x1) <- Link(P_SOFTWARE_DOCUMENTATION, _, x1);

    // Transitive: :subOrganizationOf
    Link(P_SUB_ORGANIZATION_OF, x0, x2) <- Link(P_SUB_ORGANIZATION_OF, x0, x1), Link(P_SUB_ORGANIZATION_OF, x1, x2);
}

const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const NAMED_INDIVIDUAL: &str = "<http://www.w3.org/2002/07/owl#NamedIndividual>";
const SAME_AS: &str = "<http://www.w3.org/2002/07/owl#sameAs>";
const DIFFERENT_FROM: &str = "<http://www.w3.org/2002/07/owl#differentFrom>";

/// The facts contradict the ontology, at these individuals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inconsistent<'a>(pub Vec<&'a str>);

/// The facts about individuals that follow from some triples and are not among them, sorted.
///
/// Terms are written as in N-Triples, each in one way. Only facts of the ontology's classes and
/// properties are read, with `owl:sameAs` and `owl:differentFrom`; axioms among the triples are not.
pub fn materialize<'a>(
    triples: impl IntoIterator<Item = [&'a str; 3]>,
) -> Result<Vec<[&'a str; 3]>, Inconsistent<'a>> {
    materialize_with_hasher::<std::collections::hash_map::RandomState>(triples)
}

/// As [`materialize`]. Most of its time goes into hashing, so a quicker hasher pays.
pub fn materialize_with_hasher<'a, S: std::hash::BuildHasher + Default>(
    triples: impl IntoIterator<Item = [&'a str; 3]>,
) -> Result<Vec<[&'a str; 3]>, Inconsistent<'a>> {
    use std::collections::{HashMap, HashSet};

    let mut known: HashMap<(Kind, &str), u32, S> =
        NAMES.iter().map(|name| ((name.0, name.2), name.1)).collect();
    known.insert((Kind::Class, NAMED_INDIVIDUAL), C_THING);
    let mut terms: Vec<&'a str> = TERMS.to_vec();
    let mut numbers: HashMap<&'a str, u32, S> = terms.iter().copied().zip(0..).collect();
    let mut number = |term: &'a str| {
        *numbers.entry(term).or_insert_with(|| {
            terms.push(term);
            terms.len() as u32 - 1
        })
    };
    let mut given = HashSet::<Given, S>::default();
    for [subject, predicate, object] in triples {
        let find = |kind, name| known.get(&(kind, name)).map(|number| (kind, *number));
        let found = match predicate {
            _ if object.starts_with('"') => find(Kind::Value, predicate),
            TYPE => find(Kind::Class, object),
            SAME_AS => Some((Kind::Same, 0)),
            DIFFERENT_FROM => Some((Kind::Different, 0)),
            _ => find(Kind::Link, predicate),
        };
        if let Some((kind, name)) = found {
            let object = if kind == Kind::Class { 0 } else { number(object) };
            given.insert(Given(kind, name, number(subject), object));
        }
    }
    let mut runtime = Crepe::new();
    runtime.extend(&given);
    runtime.extend(MEMBERS.iter().map(|&(class, x)| Given(Kind::Class, class, x, 0)));
    for group in GROUPS {
        for (at, &x) in group.iter().enumerate() {
            runtime.extend(group[..at].iter().map(|&y| Given(Kind::Different, 0, x, y)));
        }
    }
    let (members, links, values, same, different, clashes) = runtime.run_with_hasher::<S>();
    let term = |number: u32| terms[number as usize];
    if !clashes.is_empty() {
        let mut individuals: Vec<&str> = clashes.iter().map(|clash| term(clash.0)).collect();
        individuals.sort_unstable();
        return Err(Inconsistent(individuals));
    }

    let shown: HashMap<u32, &str, S> =
        NAMES.iter().filter(|name| name.3).map(|name| (name.1, name.2)).collect();
    let all = (members.iter().map(|fact| Given(Kind::Class, fact.0, fact.1, 0)))
        .chain(links.iter().map(|fact| Given(Kind::Link, fact.0, fact.1, fact.2)))
        .chain(values.iter().map(|fact| Given(Kind::Value, fact.0, fact.1, fact.2)))
        .chain(same.iter().map(|fact| Given(Kind::Same, 0, fact.0, fact.1)))
        .chain(different.iter().map(|fact| Given(Kind::Different, 0, fact.0, fact.1)));
    let triple = |Given(kind, name, x, y)| match kind {
        Kind::Class => Some([term(x), TYPE, *shown.get(&name)?]),
        Kind::Link | Kind::Value => Some([term(x), *shown.get(&name)?, term(y)]),
        Kind::Same => (x != y).then(|| [term(x), SAME_AS, term(y)]),
        Kind::Different => SHOWS_DIFFERENCES.then(|| [term(x), DIFFERENT_FROM, term(y)]),
    };
    let mut inferred: Vec<_> = all.filter(|fact| !given.contains(fact)).filter_map(triple).collect();
    inferred.sort_unstable();
    Ok(inferred)
}
