-- All students.
SELECT x.value AS x
FROM Student
JOIN minerva_terms AS x ON x.id = Student.id;
