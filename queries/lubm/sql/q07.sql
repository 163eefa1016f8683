-- The students in one professor's courses.
SELECT x.value AS x, y.value AS y
FROM Student
JOIN takesCourse ON takesCourse.subject = Student.id
JOIN Course ON Course.id = takesCourse.object
JOIN teacherOf ON teacherOf.object = Course.id
JOIN minerva_terms AS x ON x.id = Student.id
JOIN minerva_terms AS y ON y.id = Course.id
WHERE teacherOf.subject = (
  SELECT id FROM minerva_terms
  WHERE kind = 'iri' AND value = 'http://www.Department0.University0.edu/AssociateProfessor0'
);
