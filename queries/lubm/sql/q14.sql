-- All undergraduates.
SELECT x.value AS x
FROM UndergraduateStudent
JOIN minerva_terms AS x ON x.id = UndergraduateStudent.id;
