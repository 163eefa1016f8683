-- How to reach one department's professors.
SELECT x.value AS x, y1.value AS y1, y2.value AS y2, y3.value AS y3
FROM Professor
JOIN worksFor ON worksFor.subject = Professor.id
JOIN name ON name.subject = Professor.id
JOIN emailAddress ON emailAddress.subject = Professor.id
JOIN telephone ON telephone.subject = Professor.id
JOIN minerva_terms AS x ON x.id = Professor.id
JOIN minerva_terms AS y1 ON y1.id = name.object
JOIN minerva_terms AS y2 ON y2.id = emailAddress.object
JOIN minerva_terms AS y3 ON y3.id = telephone.object
WHERE worksFor.object = (
  SELECT id FROM minerva_terms
  WHERE kind = 'iri' AND value = 'http://www.Department0.University0.edu'
);
