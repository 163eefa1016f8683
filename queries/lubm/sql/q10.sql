-- The students in one graduate course.
SELECT x.value AS x
FROM Student
JOIN takesCourse ON takesCourse.subject = Student.id
JOIN minerva_terms AS x ON x.id = Student.id
WHERE takesCourse.object = (
  SELECT id FROM minerva_terms
  WHERE kind = 'iri' AND value = 'http://www.Department0.University0.edu/GraduateCourse0'
);
