-- The graduates in one course.
SELECT x.value AS x
FROM GraduateStudent
JOIN takesCourse ON takesCourse.subject = GraduateStudent.id
JOIN minerva_terms AS x ON x.id = GraduateStudent.id
WHERE takesCourse.object = (
  SELECT id FROM minerva_terms
  WHERE kind = 'iri' AND value = 'http://www.Department0.University0.edu/GraduateCourse0'
);
