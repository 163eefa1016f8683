-- Students who take their advisor's course.
SELECT x.value AS x, y.value AS y, z.value AS z
FROM Student
JOIN advisor ON advisor.subject = Student.id
JOIN Faculty ON Faculty.id = advisor.object
JOIN teacherOf ON teacherOf.subject = Faculty.id
JOIN Course ON Course.id = teacherOf.object
JOIN takesCourse ON takesCourse.subject = Student.id AND takesCourse.object = Course.id
JOIN minerva_terms AS x ON x.id = Student.id
JOIN minerva_terms AS y ON y.id = Faculty.id
JOIN minerva_terms AS z ON z.id = Course.id;
